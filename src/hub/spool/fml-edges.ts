import { setImmediate as breathe } from 'node:timers/promises';
import { completePart, MESSAGE_TYPES, type Pause, type ReadOptions } from '../../emdis';

/** How a file that is taken in several parts fits together at the cuts. */

const WHITESPACE = new Set(Buffer.from(' \t\r\n'));
const NO_MARK = Buffer.alloc(0);

const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');
const PLAIN = { mark: NO_MARK, encode: (text: string): Buffer => Buffer.from(text) };
const MARKED = [
  { mark: Buffer.from([0xef, 0xbb, 0xbf]), encode: PLAIN.encode },
  { mark: Buffer.from([0xff, 0xfe]), encode: utf16 },
  { mark: Buffer.from([0xfe, 0xff]), encode: (text: string): Buffer => utf16(text).swap16() },
];

function encodingOf(bytes: Buffer): typeof PLAIN {
  return MARKED.find(({ mark }) => mark.equals(bytes.subarray(0, mark.length))) ?? PLAIN;
}

export function isWhitespace(bytes: Buffer): boolean {
  return bytes.every((byte) => WHITESPACE.has(byte));
}

/** True if the writer may have finished. A large file takes seconds to go through, so other work is let in. */
export async function looksComplete(bytes: Buffer, options: ReadOptions): Promise<boolean> {
  const check = completePart(bytes, options);
  for (let step = check.next(); ; step = check.next()) {
    if (step.done) return step.value.isAll;
    await breathe();
  }
}

/** What the bytes after a complete part need before them: its byte-order mark, and `#` if it ended in a comment. */
export async function preambleAfter(part: Buffer, options: ReadOptions): Promise<Buffer> {
  const { mark, encode } = encodingOf(part);
  const mayBeComment = part.includes(encode('#'), part.lastIndexOf(encode('\n')) + 1);
  const inComment = mayBeComment && (await looksComplete(Buffer.concat([part, encode('x')]), options));
  return inComment ? Buffer.concat([mark, encode('#')]) : mark;
}

/** Cuts a file that breaks off into its whole statements and the rest. Each keeps the byte-order mark. */
export function* cutAtLastStatement(
  bytes: Buffer,
  options: ReadOptions,
): Generator<Pause, { whole?: Buffer; rest: Buffer }> {
  const { length } = yield* completePart(bytes, options);
  if (length === 0) return { rest: bytes };
  return { whole: bytes.subarray(0, length), rest: Buffer.concat([encodingOf(bytes).mark, bytes.subarray(length)]) };
}

/** True if the bytes begin as a file does, rather than in the middle of a statement. */
export function beginsAfresh(bytes: Buffer): boolean {
  if (encodingOf(bytes) !== PLAIN) return true;
  const opening = bytes.toString('latin1', 0, 4096).replace(/#.*/g, '').toUpperCase();
  const word = /^\s*(\w+)/.exec(opening)?.[1];
  return word === 'BLOCK_BEGIN' || MESSAGE_TYPES.some((type) => type === word);
}
