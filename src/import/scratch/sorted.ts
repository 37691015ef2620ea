import type { Scratch } from './scratch';
import { ScratchList } from './scratch-list';

type Compare<Item> = (a: Item, b: Item) => number;

/** So many are sorted in memory at a time. */
const RUN = 10_000;

function* merged<Item extends object>(
  runs: readonly Iterable<Item>[],
  compare: Compare<Item>,
): Generator<Item, undefined> {
  if (runs.length < 2) return void (yield* runs[0] ?? []);
  const half = Math.floor(runs.length / 2);
  const later = merged(runs.slice(half), compare);
  let next = later.next().value;
  for (const item of merged(runs.slice(0, half), compare)) {
    for (; next && compare(next, item) < 0; next = later.next().value) yield next;
    yield item;
  }
  if (next) yield next;
  yield* later;
}

/** A stable sort of more JSON objects than memory should hold. All have been read when it returns. */
export function sorted<Item extends object>(
  scratch: Scratch,
  items: Iterable<Item>,
  compare: Compare<Item>,
): Iterable<Item> {
  const runs: Iterable<Item>[] = [];
  const run: Item[] = [];
  for (const item of items)
    if (run.push(item) === RUN) runs.push(new ScratchList(scratch, run.splice(0).sort(compare)));
  return merged([...runs, run.sort(compare)], compare);
}
