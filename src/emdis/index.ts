export { checkStatement, type FieldFault } from './check';
export { type FieldKind, type FieldSpec, fieldsOf, MESSAGE_TYPES, type MessageType } from './dictionary/lookup';
export { VALUES } from './dictionary/values';
export { gridChecksumOk, isGrid } from './grid';
export { DEFAULT_LIMITS, DEFAULT_SYNTAX, type FmlLimits, type FmlSyntax, type ReadOptions } from './read/options';
export { isComplete, readFml } from './read/read-fml';
export type { Fields, FmlFault, FmlItem, Statement } from './statement';
export { fitCharset } from './write/fit-charset';
export { writeFml, type WriteNote, type WriteOptions } from './write/write-fml';
