import { isMessageType } from '../dictionary/lookup';
import { END } from './characters';
import { LooseQuotes, REACH } from './loose-quotes';
import { type Pause, PAUSE, Strides } from './pauses';
import type { Source } from './source';
import { scanSpan, type Span } from './span';

/**
 * A value that lost its opening quote ends its statement at the first `;` in its text, and the damage only shows
 * later, at a quote that closes nothing. So spans are kept back for as far as such a value plausibly reaches.
 */
const REACH_AFTER_DAMAGE = 65_536;

const reachOf = (span: Span): number => span.end + (span.damaged ? REACH_AFTER_DAMAGE : REACH);

/** Spans that are kept back, oldest first. */
class Pending {
  private spans: Span[] = [];
  private first = 0;
  private lastDamaged: Span | undefined;
  private firstRunOn: Span | undefined;

  constructor(private readonly source: Source) {}

  add(span: Span): void {
    const owner = span.damaged ? (this.firstRunOn ?? this.ownerOfOrphan(span) ?? this.ownerOfTail(span)) : undefined;
    if (owner) {
      this.spans.length = this.spans.lastIndexOf(owner) + 1;
      Object.assign(owner, { end: span.end, ended: span.ended, damaged: true, endsQuoted: false });
    } else this.spans.push(span);
    if (owner || span.damaged) this.lastDamaged = owner ?? span;
    else if (span.runOn) this.firstRunOn ??= span;
    if (owner) this.firstRunOn = undefined;
  }

  /** The oldest span, once nothing from `position` on can belong to it. */
  release(position: number): Span | undefined {
    const span = this.spans[this.first];
    if (!span || reachOf(span) >= position) return undefined;
    if (span === this.lastDamaged) this.lastDamaged = undefined;
    if (span === this.firstRunOn) this.firstRunOn = this.runOnAfter(this.first);
    // `shift` would copy a long array for every span.
    if (++this.first * 2 > this.spans.length) {
      this.spans = this.spans.slice(this.first);
      this.first = 0;
    }
    return span;
  }

  private runOnAfter(index: number): Span | undefined {
    let next = index + 1;
    while (this.spans[next]?.runOn === false) next++;
    return this.spans[next];
  }

  /** Loose text with damaged quotes on the line of a `;` suggests that this `;` was text too. */
  private ownerOfTail({ start, keyword }: Span): Span | undefined {
    const { source } = this;
    const last = this.spans.at(-1);
    if (!last || isMessageType(keyword) || source.hasLineBreak(last.end, start)) return undefined;
    return last.keyword.startsWith('BLOCK_') ? undefined : last;
  }

  /** The earliest span in which the value that this quote closes may have begun. */
  private ownerOfOrphan({ start, orphan, keyword }: Span): Span | undefined {
    const { source } = this;
    if (orphan === END) return undefined;
    // A statement of a known type more likely lost an opening quote of its own.
    const fragment = !isMessageType(keyword);
    if (fragment && this.lastDamaged && start <= reachOf(this.lastDamaged)) return this.lastDamaged;

    const quote = source.at(orphan);
    let clearFrom = orphan;
    while (clearFrom > 0 && clearFrom > start - REACH && source.at(clearFrom - 1) !== quote) clearFrom--;
    let owner: Span | undefined;
    let sameLine = true;
    let next = orphan;
    for (let index = this.spans.length - 1; index >= this.first; index--) {
      const span = this.spans[index];
      if (!span || span.end < clearFrom) break;
      sameLine &&= !source.hasLineBreak(span.end, next);
      next = span.end;
      if (span.keyword.startsWith('BLOCK_')) continue;
      if (fragment ? !span.endsQuoted || sameLine : !span.endsQuoted && sameLine) owner = span;
    }
    return owner;
  }
}

/** Cuts the input into spans that leave out nothing but blanks and comments. */
export function* spansOf(source: Source): Generator<Span | Pause> {
  const strides = new Strides();
  const looseQuotes = new LooseQuotes(source);
  const pending = new Pending(source);
  for (let position = source.skip(0); position < source.length;) {
    if (strides.ends(position)) yield PAUSE;
    const span = yield* scanSpan(source, position, looseQuotes);
    pending.add(span);
    position = source.skip(span.end);
    const horizon = position < source.length ? position : Infinity;
    for (let ready = pending.release(horizon); ready; ready = pending.release(horizon)) yield ready;
  }
}
