export { checkStatement, ifSound, wrongValues } from './check';
export {
  type FieldKind,
  type FieldSpec,
  fieldsOf,
  isMessageType,
  MESSAGE_TYPES,
  type MessageType,
} from './dictionary/lookup';
export { VALUES } from './dictionary/values';
export { gridCheckDigits, gridChecksumOk, isGrid } from './grid';
export { normalForm } from './normal-form';
export { DEFAULT_LIMITS, DEFAULT_SYNTAX, type FmlLimits, type FmlSyntax, type ReadOptions } from './read/options';
export { type Pause, PAUSE } from './read/pauses';
export { completePart, isComplete, isEmptyFml, readFml, readFmlWithPauses } from './read/read-fml';
export { ADDRESSING, entriesOf, isOneOf, namesOf, only } from './statement';
export type { FieldName } from './dictionary/field-types';
export type { Fields, FieldsInWork, FmlFault, FmlItem, Statement, StatementType } from './statement';
export { fitCharset, losesMeaning } from './write/fit-charset';
export { writeFml, type WriteOptions } from './write/write-fml';
