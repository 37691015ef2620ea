import * as C from './characters';
import type { Source } from './source';

/** Why a stretch of the input cannot be read. */
export class Flaw {
  constructor(
    readonly code: 'FML_SYNTAX' | 'FML_BLOCK' | 'FML_LIST' | 'FML_LIMIT',
    readonly cause: string,
    readonly position: number,
    readonly field?: string,
  ) {}
}

const CONTROLS = /\r\n?|[^\n -~\xa0-\uffff]/g;
const ESCAPES = { '"': /\\([^])|"(")/g, "'": /\\([^])|'(')/g };

/** Reads the tokens of one span. It always rests on a token, or at the end. */
export class Cursor {
  /** Where the last token ended. */
  passed: number;
  /** Control characters in the last value became spaces. */
  hadControls = false;

  constructor(
    readonly source: Source,
    public position: number,
    readonly end: number,
  ) {
    this.passed = position;
  }

  peek(): number {
    return this.position < this.end ? this.source.at(this.position) : C.END;
  }

  take(unit: number): boolean {
    if (this.peek() !== unit) return false;
    this.moveTo(this.position + 1);
    return true;
  }

  /** Empty if no word stands here. */
  word(): string {
    const word = this.position < this.end ? this.source.word(this.position) : '';
    if (word) this.moveTo(this.position + word.length);
    return word;
  }

  /** Empty for no value. In a list, a colon ends a bare value; elsewhere it is part of an HLA value. */
  value(list: boolean): string | Flaw {
    const { source, position: start } = this;
    const quote = C.isQuote(this.peek()) ? (this.peek() === C.APOSTROPHE ? "'" : '"') : undefined;
    const end = quote ? source.closingQuote(start) : this.bareEnd(list);
    if (end === C.END || (quote && end >= this.end)) return new Flaw('FML_SYNTAX', 'A quote is never closed.', start);
    const from = quote ? start + 1 : start;
    if (end - from > source.limits.valueLength) {
      return new Flaw('FML_LIMIT', `A value is longer than ${source.limits.valueLength} characters.`, start);
    }
    const written = source.text(from, end);
    if (written === undefined) return new Flaw('FML_SYNTAX', `A value is not valid ${source.encoding}.`, start);
    this.moveTo(quote ? end + 1 : end);

    const value = (quote ? this.unquote(written, quote) : written).replace(CONTROLS, blankFor).trim();
    this.hadControls = /[^\r\n -~\xa0-\uffff]/.test(written.trim());
    return !quote && source.syntax.noValue.includes(value) ? '' : value;
  }

  private unquote(text: string, quote: '"' | "'"): string {
    if (this.source.syntax.backslashEscapes) return text.replace(ESCAPES[quote], '$1$2');
    return text.includes(quote) ? text.replaceAll(quote + quote, quote) : text;
  }

  private bareEnd(list: boolean): number {
    for (let position = this.position; position < this.end; position++) {
      const unit = this.source.at(position);
      const separates = unit === C.COMMA || unit === C.SEMICOLON || unit === C.EQUALS || (list && unit === C.COLON);
      // An apostrophe is only part of a name such as O'Brien.
      const quotes = unit === C.DOUBLE_QUOTE || (unit === C.APOSTROPHE && C.isBlank(this.source.at(position - 1)));
      if (separates || quotes || C.isLineBreak(unit) || this.source.startsComment(position)) return position;
    }
    return Math.max(this.position, this.end);
  }

  private moveTo(position: number): void {
    this.passed = position;
    this.position = Math.min(this.source.skip(position), this.end);
  }
}

function blankFor(control: string): string {
  return control.startsWith('\r') ? '\n' : ' ';
}
