/** Sequence numbers, both ends included. */
export interface Span {
  from: number;
  to: number;
}

/** How far WMDA's sequence has been followed. */
export interface Position {
  last?: number;
  /** Numbers below `last` that were passed over. If one of them comes, it is late, and no sign of a restored backup. */
  skipped: Span[];
}

export interface Arrival {
  number: number;
  isNew: boolean;
}

const MOST_SKIPPED = 1000;

/** The parts of a span that the ascending `numbers` leave uncovered. */
function uncovered(span: Span, numbers: readonly number[]): Span[] {
  const parts: Span[] = [];
  let { from } = span;
  for (const number of numbers) {
    if (number > span.to) break;
    if (number > from) parts.push({ from, to: number - 1 });
    from = Math.max(from, number + 1);
  }
  return from <= span.to ? [...parts, { from, to: span.to }] : parts;
}

/** Moves on over the arrivals. A gap is a run of numbers passed over that are not `listed`, in ascending order, either. */
export function follow(
  start: Position,
  arrivals: readonly Arrival[],
  listed: readonly number[],
): { position: Position; gaps: Span[] } {
  let { last, skipped } = start;
  const gaps: Span[] = [];
  for (const { number, isNew } of arrivals) {
    if (last === undefined || number === last + 1) {
      last = number;
    } else if (number > last) {
      const span = { from: last + 1, to: number - 1 };
      gaps.push(...uncovered(span, listed));
      skipped = [...skipped, span].slice(-MOST_SKIPPED);
      last = number;
    } else if (skipped.some(({ from, to }) => from <= number && number <= to)) {
      skipped = skipped.flatMap((span) => uncovered(span, [number]));
    } else if (isNew) {
      // A new message under a used number: WMDA has restored a backup, and counts on from here.
      last = number;
      skipped = skipped.filter(({ to }) => to < number);
    }
  }
  return { position: { last, skipped }, gaps };
}

/** The last numbers of each span, up to `most` in all: WMDA keeps deleted messages only for a while. */
export function numbersIn(spans: readonly Span[], most: number): number[] {
  const numbers: number[] = [];
  for (const { from, to } of spans.toReversed()) {
    for (let number = to; number >= from && numbers.length < most; number--) numbers.push(number);
  }
  return numbers.reverse();
}
