import { endianness } from 'node:os';
import { decodeAs, detectEncoding, encodingName } from '../../common/charset';
import { BACKSLASH, CR, END, HASH, isBlank, isLineBreak, isNameCharacter, LF } from './characters';
import { isInBareValue } from './comments';
import {
  DEFAULT_LIMITS,
  DEFAULT_SYNTAX,
  type FmlLimits,
  type FmlSyntax,
  type ReadOptions,
  withDefaults,
} from './options';

const LONGEST_NAME = 64;
const NO_BREAK_SPACE = 0xa0;

/** The same few names recur in every statement, and making a new string for each is the reader's largest cost. */
const WORD_SLOTS = 4_096;
const words = new Array<string>(WORD_SLOTS).fill('');

/** No-break spaces come from pasted text, and byte-order marks from files that were joined. */
const UTF8_BLANKS = [[0xc2, NO_BREAK_SPACE], [0xef, 0xbb, 0xbf]]; // prettier-ignore
const OTHER_BLANKS = [[NO_BREAK_SPACE], [0xfeff]];

function utf16Units(bytes: Buffer, encoding: string): Uint16Array {
  const units = new Uint16Array(Math.ceil(bytes.length / 2));
  const view = Buffer.from(units.buffer);
  bytes.copy(view);
  if (!encoding.endsWith(endianness())) view.swap16();
  // Half a character must not pass for a blank or a semicolon.
  if (bytes.length % 2) units[units.length - 1] = 0xfffd;
  return units;
}

/** The input as code units. FML's punctuation is ASCII, so only values need decoding, and positions map to bytes. */
export class Source {
  readonly encoding: string;
  readonly syntax: FmlSyntax;
  readonly limits: FmlLimits;
  readonly length: number;
  private readonly units: Uint8Array | Uint16Array;
  private readonly wideBlanks: number[][];
  private lastComment = { start: 0, end: 0, next: 0 };
  private counted = 0;
  private line = 1;

  constructor(
    private readonly bytes: Buffer,
    { charset, encoding, syntax, limits }: ReadOptions,
  ) {
    this.encoding = encoding ? encodingName(encoding) : detectEncoding(bytes, charset);
    this.syntax = withDefaults(DEFAULT_SYNTAX, syntax);
    this.limits = withDefaults(DEFAULT_LIMITS, limits);
    this.units = /^UTF-16[LB]E$/.test(this.encoding) ? utf16Units(bytes, this.encoding) : bytes;
    this.wideBlanks = this.encoding === 'UTF-8' ? UTF8_BLANKS : OTHER_BLANKS;
    this.length = this.units.length;
  }

  at(position: number): number {
    return this.units[position] ?? END;
  }

  startsComment(position: number): boolean {
    return this.at(position) === HASH && this.syntax.comments && !isInBareValue(this, position);
  }

  /** The first position from here that is neither blank nor in a comment. */
  skip(from: number): number {
    const first = this.skipBlanks(from);
    if (!this.startsComment(first)) return first;
    // Recovery may ask from every `#` of one long line.
    if (first < this.lastComment.start || first >= this.lastComment.end) {
      const end = this.lineEnd(first);
      let next = this.skipBlanks(end);
      // At the start of a line, a `#` is never part of a value.
      while (this.at(next) === HASH) next = this.skipBlanks(this.lineEnd(next));
      this.lastComment = { start: first, end, next };
    }
    return this.lastComment.next;
  }

  /** The quote that closes the one at `open`, or END. */
  closingQuote(open: number): number {
    const quote = this.at(open);
    const { backslashEscapes } = this.syntax;
    for (let position = open + 1; position < this.length; position++) {
      const unit = this.at(position);
      if (unit === quote && this.at(position + 1) !== quote) return position;
      if (unit === quote || (unit === BACKSLASH && backslashEscapes)) position++;
    }
    return END;
  }

  /** The name or keyword that starts here, in upper case; empty if there is none. */
  word(start: number): string {
    let end = start;
    let hash = 0;
    for (; isNameCharacter(this.at(end)); end++) {
      if (end - start === LONGEST_NAME) return '';
      hash = (hash * 31 + this.at(end)) % WORD_SLOTS;
    }
    const known = words[hash] ?? '';
    let same = known.length === end - start;
    for (let index = 0; same && index < known.length; index++)
      same = known.charCodeAt(index) === this.at(start + index);
    return same ? known : (words[hash] = (this.text(start, end) ?? '').toUpperCase());
  }

  /** `undefined` if the bytes are not valid in the encoding. */
  text(start: number, end: number): string | undefined {
    let ascii = this.units === this.bytes;
    for (let position = start; ascii && position < end; position++) ascii = this.at(position) < 0x80;
    if (ascii) return this.bytes.toString('latin1', start, end);
    const bytes = this.slice(start, end);
    const text = decodeAs(bytes, this.encoding);
    return text.includes('\ufffd') && !this.encode(text).equals(bytes) ? undefined : text;
  }

  /** Bytes of this source's encoding, for ASCII text or for any text if the source is Unicode. */
  encode(text: string): Buffer {
    if (this.units === this.bytes) return Buffer.from(text);
    const little = Buffer.from(text, 'utf16le');
    return this.encoding === 'UTF-16LE' ? little : little.swap16();
  }

  slice(start: number, end: number): Buffer {
    const width = this.units.BYTES_PER_ELEMENT;
    return this.bytes.subarray(start * width, end * width);
  }

  /** Counts on from the position that was last asked for. */
  lineAt(position: number): number {
    const { units } = this;
    let { counted, line } = this;
    for (; counted < position; counted++) if ((units[counted] as number) <= CR && this.endsLine(counted)) line++;
    [this.counted, this.line] = [counted, line];
    while (this.counted > position) if (this.endsLine(--this.counted)) this.line--;
    return this.line;
  }

  hasLineBreak(start: number, end: number): boolean {
    for (let position = start; position < end; position++) if (isLineBreak(this.at(position))) return true;
    return false;
  }

  private endsLine(position: number): boolean {
    const unit = this.at(position);
    return unit === LF || (unit === CR && this.at(position + 1) !== LF);
  }

  private lineEnd(from: number): number {
    let position = from;
    while (position < this.length && !isLineBreak(this.at(position))) position++;
    return position;
  }

  skipBlanks(from: number): number {
    for (let position = from; ;) {
      const unit = this.at(position);
      const width = unit < NO_BREAK_SPACE ? Number(isBlank(unit)) : this.wideBlankAt(position);
      if (width === 0) return position;
      position += width;
    }
  }

  private wideBlankAt(position: number): number {
    return this.wideBlanks.find((blank) => blank.every((unit, at) => this.at(position + at) === unit))?.length ?? 0;
  }
}
