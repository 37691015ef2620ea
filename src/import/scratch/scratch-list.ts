import type { Place, Scratch } from './scratch';

const CHUNK = 200;

/** A list of JSON values, of which only the last few are in memory. */
export class ScratchList<Item> implements Iterable<Item> {
  private readonly chunks: Place[] = [];
  private last: Item[] = [];

  constructor(
    private readonly scratch: Scratch,
    items: Iterable<Item> = [],
  ) {
    for (const item of items) this.push(item);
  }

  get length(): number {
    return this.chunks.length * CHUNK + this.last.length;
  }

  push(item: Item): void {
    if (this.last.push(item) < CHUNK) return;
    this.chunks.push(this.scratch.append(Buffer.from(JSON.stringify(this.last))));
    this.last = [];
  }

  *[Symbol.iterator](): Generator<Item> {
    for (const chunk of this.chunks) yield* this.itemsAt(chunk);
    yield* this.last;
  }

  *backwards(): Generator<Item> {
    yield* this.last.toReversed();
    for (const chunk of this.chunks.toReversed()) yield* this.itemsAt(chunk).reverse();
  }

  private itemsAt(chunk: Place): Item[] {
    return JSON.parse(this.scratch.read(chunk).toString()) as Item[];
  }
}
