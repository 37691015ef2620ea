import { randomUUID } from 'node:crypto';
import { parse as parseLossless } from 'lossless-json';
import { Failure } from '../common/failure';
import type { Json } from '../common/json';

export interface JsonLimits {
  nesting: number;
  /** Parsing and translating cannot be interrupted, and take their time for each value. */
  values: number;
}

/** Real messages nest less than ten deep, and have a few hundred values. */
const OF_A_MESSAGE: JsonLimits = { nesting: 64, values: 50_000 };

const LONG_INTEGER = /^-?\d{16,100}$/;

const [ZERO, QUOTE, COMMA] = [0x30, 0x22, 0x2c];
const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_LIST, CLOSE_LIST] = [0x7b, 0x7d, 0x5b, 0x5d];

/** The index of the quote that closes the string opened at `start`, or the end of the text. */
function endOfString(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - backslashes - 1] === '\\') backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}

/** Looks at what stands outside strings, before a parser spends memory on it. */
function survey(text: string, limits: JsonLimits): { longDigits: boolean } {
  let [depth, values, digits, longDigits] = [0, 1, 0, false];
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    digits = unit >= ZERO && unit <= ZERO + 9 ? digits + 1 : 0;
    if (digits > 15) longDigits = true;
    else if (unit === QUOTE) at = endOfString(text, at);
    else if (unit === CLOSE_OBJECT || unit === CLOSE_LIST) depth--;
    else if (unit === OPEN_OBJECT || unit === OPEN_LIST || unit === COMMA) {
      if (unit !== COMMA && ++depth > limits.nesting)
        throw new Failure('JSON_TOO_DEEP', `The JSON is nested more than ${limits.nesting} deep.`);
      if (++values > limits.values) throw new Failure('JSON_LIMIT', `The JSON has more than ${limits.values} values.`);
    }
  }
  return { longDigits };
}

/** Reads JSON. An integer of more than 15 digits becomes a bigint, and `__proto__` is a key like any other. */
export function parseJson(text: string, limits = OF_A_MESSAGE): Json {
  const bare = text.startsWith('\uFEFF') ? text.slice(1) : text;
  const { longDigits } = survey(bare, limits);
  try {
    if (!longDigits) return JSON.parse(bare) as Json;
    return parseLossless(bare, null, {
      parseNumber: (digits) => (LONG_INTEGER.test(digits) ? BigInt(digits) : Number(digits)),
      onDuplicateKey: ({ newValue }) => newValue,
    }) as Json;
  } catch {
    // Both parsers quote the text in their errors.
    throw new Failure('JSON_MALFORMED', 'The text is not well-formed JSON.');
  }
}

/** Writes JSON, with a bigint as a bare integer. */
export function stringifyJson(json: Json, indent?: number): string {
  try {
    return JSON.stringify(json, undefined, indent);
  } catch {
    // The native writer refuses a bigint, so each travels as a string under a tag that no text can know.
    const tag = randomUUID();
    const tagged = JSON.stringify(
      json,
      (_key, value: Json) => (typeof value === 'bigint' ? tag + value : value),
      indent,
    );
    return tagged.replace(new RegExp(`"${tag}(-?\\d+)"`, 'g'), '$1');
  }
}
