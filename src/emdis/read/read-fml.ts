import type { FmlItem } from '../statement';
import { readAssignments } from './assignments';
import { Block, type Extent } from './block';
import { COLON, SLASH } from './characters';
import { Cursor, Flaw } from './cursor';
import { heldItem, tooLong } from './draft';
import { readList } from './list';
import type { ReadOptions } from './options';
import { type Pause, PAUSE, withoutPauses } from './pauses';
import { Source } from './source';
import type { Span } from './span';
import { spansOf } from './spans';

function* parse(source: Source, { start, end, damaged }: Extent): Generator<Pause, Iterable<FmlItem> | Flaw> {
  const cursor = new Cursor(source, start, end);
  const type = cursor.word();
  if (type === 'BLOCK_END') return new Flaw('FML_BLOCK', 'BLOCK_END has no BLOCK_BEGIN.', start);
  const unbalanced = damaged && new Flaw('FML_SYNTAX', 'A quote is missing, or one in a value is not doubled.', start);
  if (type && cursor.take(SLASH)) return unbalanced || (yield* readList(cursor, start, type));
  if (!type || !cursor.take(COLON)) return new Flaw('FML_SYNTAX', 'Expected a message type and a colon.', start);
  if (!damaged && end - start > source.limits.statementLength) return tooLong(source, start);
  const draft = readAssignments(cursor, type);
  return draft instanceof Flaw ? draft : unbalanced || [draft.item(source, start, source.slice(start, end))];
}

function* statementItems(source: Source, extent: Extent): Generator<FmlItem | Pause> {
  const result = yield* parse(source, extent);
  yield* result instanceof Flaw ? [heldItem(source, extent.start, extent.end, result)] : result;
}

function* blockItems(source: Source, block: Block): Generator<FmlItem | Pause> {
  const { start, end, closed } = block;
  const flaw = block.flaw ?? (closed ? undefined : new Flaw('FML_BLOCK', 'BLOCK_BEGIN has no BLOCK_END.', start));
  if (flaw) yield heldItem(source, start, end, flaw);
  else for (const extent of block.statements()) yield* statementItems(source, extent);
}

function* itemsOf(source: Source): Generator<FmlItem | Pause> {
  const limit = source.limits.statements;
  let statements = 0;
  let block: Block | undefined;
  for (const span of spansOf(source)) {
    if (span === PAUSE) {
      yield span;
      continue;
    }
    if (span.keyword === 'BLOCK_BEGIN') block ??= new Block(source, span.start);
    if (!block || !/^BLOCK_(BEGIN|END)$/.test(span.keyword)) statements += span.rows;
    if (statements > limit) {
      const flaw = new Flaw('FML_LIMIT', `There are more than ${limit} statements. The rest is not read.`, span.start);
      yield heldItem(source, (block ?? span).start, source.length, flaw);
      return;
    }
    if (block) block.add(span);
    else yield* statementItems(source, span);
    if (block?.closed) {
      yield* blockItems(source, block);
      block = undefined;
    }
  }
  if (block) yield* blockItems(source, block);
}

/** One item for each statement or row of a list, and one for each stretch that cannot be read. */
export function readFmlWithPauses(bytes: Buffer, options: ReadOptions = {}): Iterable<FmlItem | Pause> {
  return itemsOf(new Source(bytes, options));
}

export function readFml(bytes: Buffer, options: ReadOptions = {}): Iterable<FmlItem> {
  return {
    *[Symbol.iterator]() {
      for (const item of readFmlWithPauses(bytes, options)) if (item !== PAUSE) yield item;
    },
  };
}

/** True if there is nothing but blanks and comments. */
export function isEmptyFml(bytes: Buffer, options: ReadOptions = {}): boolean {
  const source = new Source(bytes, options);
  return source.skip(0) >= source.length;
}

function depthAfter(depth: number, { keyword }: Span): number {
  return keyword === 'BLOCK_BEGIN' ? depth + 1 : keyword === 'BLOCK_END' ? Math.max(depth - 1, 0) : depth;
}

/** How many bytes there are up to the last `;` outside quotes and blocks, and whether nothing is left after that. */
export function* completePart(
  bytes: Buffer,
  options: ReadOptions = {},
): Generator<Pause, { length: number; isAll: boolean }> {
  const source = new Source(bytes, options);
  let [depth, end, isAll] = [0, 0, false];
  for (const span of spansOf(source)) {
    if (span === PAUSE) {
      yield span;
      continue;
    }
    depth = depthAfter(depth, span);
    isAll = span.ended && depth === 0;
    if (isAll) end = span.end;
  }
  return { length: source.slice(0, end).length, isAll };
}

/** True if the bytes end in a `;` outside quotes and outside a block, so that their writer may have finished. */
export function isComplete(bytes: Buffer, options: ReadOptions = {}): boolean {
  return withoutPauses(completePart(bytes, options)).isAll;
}
