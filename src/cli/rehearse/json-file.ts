import { isUtf8 } from 'node:buffer';
import { parse } from 'lossless-json';
import { isMap, isNode, isScalar, isSeq, parseDocument } from 'yaml';
import { decodeText, lineOfMixedEncoding } from '../../common/charset';
import type { ErrorCode } from '../../common/codes';
import { Failure, summarise } from '../../common/failure';
import { isObject, type Json } from '../../common/json';
import { parseJson } from '../../match-connect/json';

/** Why a file cannot be read as messages. */
export class FileFault extends Failure {
  constructor(
    code: ErrorCode,
    cause: string,
    readonly line = 1,
  ) {
    super(code, cause);
  }
}

const lineAt = (text: string, offset: number): number => text.slice(0, offset).split('\n').length;

/** Line ends of any system, and no end-of-file mark or padding. */
function textOf(bytes: Buffer): string {
  const mixed = isUtf8(bytes) ? undefined : lineOfMixedEncoding(bytes);
  if (mixed)
    throw new FileFault('ENCODING_MIXED', 'The file mixes encodings: check its accents, and save it as UTF-8', mixed);
  const text = decodeText(bytes).text.replace(/\r+\n|\r/g, '\n');
  let end = text.length;
  while (end > 0 && '\x1a\0 \t\n'.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

/** The gateway's parser gives no position, and takes the last of two values. */
function findFault(text: string): FileFault | undefined {
  try {
    parse(text, null, {
      parseNumber: (digits) => (/^-?\d{16,}$/.test(digits) ? digits : Number(digits)),
      onDuplicateKey: ({ key, position }) => {
        const cause = `${JSON.stringify(key.slice(0, 100))} is given twice, with different values: keep one`;
        throw new FileFault('FIELD_REPEATED', cause, lineAt(text, position));
      },
    });
    return undefined;
  } catch (error) {
    if (error instanceof FileFault) return error;
    const position = error instanceof SyntaxError ? /position (\d+)$/.exec(error.message)?.[1] : undefined;
    if (position === undefined) return undefined;
    const column = Number(position) - text.slice(0, Number(position)).lastIndexOf('\n');
    const cause = `The JSON is malformed at column ${column}: check commas, straight double quotes and brackets, and remove comments`;
    return new FileFault('JSON_MALFORMED', cause, lineAt(text, Number(position)));
  }
}

function parseText(text: string): Json {
  if (!text) throw new FileFault('NO_MESSAGE', 'The file has no message');
  const fault = findFault(text);
  if (fault) throw fault;
  try {
    return parseJson(text);
  } catch (error) {
    const { code, cause } = summarise(error);
    throw new FileFault(code, cause);
  }
}

/** Throws a `FileFault`. */
export function readJson(bytes: Buffer): Json {
  return parseText(textOf(bytes));
}

const named = (key: unknown, name: string): boolean => String(key).trim().toLowerCase() === name;

export function valueAt(json: Json, name: string): Json | undefined {
  return isObject(json) ? Object.entries(json).find(([key]) => named(key, name))?.[1] : undefined;
}

/** JSON is YAML, whose parser keeps positions. */
function startsOfMessages(text: string): number[] {
  const root = parseDocument(text.replaceAll('\t', ' '), { schema: 'failsafe', uniqueKeys: false }).contents;
  const reply = isMap(root) ? root.items.find(({ key }) => isScalar(key) && named(key.value, 'messages')) : undefined;
  const list = reply?.value ?? root;
  const nodes: unknown[] = isSeq(list) ? list.items : [list];
  return nodes.map((node) => (isNode(node) ? (node.range?.[0] ?? 0) : 0));
}

/** One `{originalMessage, metaInformation}`, an array of them, or a Retrieve reply. Throws a `FileFault`. */
export function readJsonMessages(bytes: Buffer): { json: Json; line: number }[] {
  const text = textOf(bytes);
  const whole = parseText(text);
  const isReply = ['messages', 'generalinformation'].some((name) => valueAt(whole, name) !== undefined);
  const list = isReply ? (valueAt(whole, 'messages') ?? []) : whole;
  const starts = startsOfMessages(text);
  return (Array.isArray(list) ? list : [list]).map((json, at) => ({ json, line: lineAt(text, starts[at] ?? 0) }));
}
