import { DOUBLE_QUOTE, END, isLineBreak } from './characters';
import { endsValue, followsEquals } from './quotes';
import type { Source } from './source';

/** How far a value plausibly runs on after it has lost a quote. */
export const REACH = 2_048;

/**
 * Finds the last quote of `REMARK = tube; #2", URGENT = "Y";` from the first semicolon. It looks at the raw line,
 * since what follows a semicolon in text can pass for a comment or for anything else.
 */
export class LooseQuotes {
  private quote = END;
  /** The first position from which that quote counts as loose. */
  private from = Infinity;

  constructor(private readonly source: Source) {}

  /** The next quote on this line if it closes a value and has no partner, or else END. Positions must not go back. */
  after(position: number): number {
    if (this.quote < position) this.findNext(position);
    return position >= this.from ? this.quote : END;
  }

  private findNext(position: number): void {
    const { source } = this;
    let lineStart = position;
    let quote = position;
    for (; quote < source.length && source.at(quote) !== DOUBLE_QUOTE; quote++) {
      if (isLineBreak(source.at(quote))) lineStart = quote + 1;
    }
    const loose = endsValue(source, quote, false) && !followsEquals(source, quote) && this.isOddFrom(quote);
    this.quote = quote;
    this.from = loose ? Math.max(lineStart, quote - REACH) : Infinity;
  }

  private isOddFrom(quote: number): boolean {
    let odd = false;
    for (let position = quote; position < quote + REACH; position++) {
      const unit = this.source.at(position);
      if (unit === END || isLineBreak(unit)) return odd;
      if (unit === DOUBLE_QUOTE) odd = !odd;
    }
    return false;
  }
}
