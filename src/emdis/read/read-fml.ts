import type { FmlItem } from '../statement';
import { readAssignments } from './assignments';
import { Block, type Extent } from './block';
import { COLON, SLASH } from './characters';
import { Cursor, Flaw } from './cursor';
import { heldItem } from './draft';
import { readList } from './list';
import type { ReadOptions } from './options';
import { Source } from './source';
import type { Span } from './span';
import { spansOf } from './spans';

function parse(source: Source, { start, end, damaged }: Extent): Iterable<FmlItem> | Flaw {
  const cursor = new Cursor(source, start, end);
  const type = cursor.word();
  if (type === 'BLOCK_END') return new Flaw('FML_BLOCK', 'BLOCK_END has no BLOCK_BEGIN.', start);
  const unbalanced = damaged && new Flaw('FML_SYNTAX', 'A quote is missing, or one in a value is not doubled.', start);
  if (type && cursor.take(SLASH)) return unbalanced || readList(cursor, start, type);
  if (!type || !cursor.take(COLON)) return new Flaw('FML_SYNTAX', 'Expected a message type and a colon.', start);
  const draft = readAssignments(cursor, type);
  return draft instanceof Flaw ? draft : unbalanced || [draft.item(source, start, source.slice(start, end))];
}

function statementItems(source: Source, extent: Extent): Iterable<FmlItem> {
  const result = parse(source, extent);
  return result instanceof Flaw ? [heldItem(source, extent.start, extent.end, result)] : result;
}

function* blockItems(source: Source, block: Block): Generator<FmlItem> {
  const { start, end, closed } = block;
  const flaw = block.flaw ?? (closed ? undefined : new Flaw('FML_BLOCK', 'BLOCK_BEGIN has no BLOCK_END.', start));
  if (flaw) yield heldItem(source, start, end, flaw);
  else for (const extent of block.statements()) yield* statementItems(source, extent);
}

function* itemsOf(source: Source): Generator<FmlItem> {
  const limit = source.limits.statements;
  let statements = 0;
  let block: Block | undefined;
  for (const span of spansOf(source)) {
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
export function readFml(bytes: Buffer, options: ReadOptions = {}): Iterable<FmlItem> {
  return { [Symbol.iterator]: () => itemsOf(new Source(bytes, options)) };
}

function depthAfter(depth: number, { keyword }: Span): number {
  return keyword === 'BLOCK_BEGIN' ? depth + 1 : keyword === 'BLOCK_END' ? Math.max(depth - 1, 0) : depth;
}

const STRIDE = 256 * 1024;

/** `isComplete` in strides, between which the caller can let other work in. */
export function* checkComplete(bytes: Buffer, options: ReadOptions = {}): Generator<void, boolean> {
  let depth = 0;
  let ended = false;
  let pauseAt = STRIDE;
  for (const span of spansOf(new Source(bytes, options))) {
    if (span.end >= pauseAt) {
      pauseAt = span.end + STRIDE;
      yield;
    }
    depth = depthAfter(depth, span);
    ended = span.ended;
  }
  return ended && depth === 0;
}

/** The number of bytes up to the last `;` that is outside quotes and outside a block. */
export function completeLength(bytes: Buffer, options: ReadOptions = {}): number {
  const source = new Source(bytes, options);
  let [depth, end] = [0, 0];
  for (const span of spansOf(source)) {
    depth = depthAfter(depth, span);
    if (span.ended && depth === 0) end = span.end;
  }
  return source.slice(0, end).length;
}

/** True if the bytes end in a `;` outside quotes and outside a block, so that their writer may have finished. */
export function isComplete(bytes: Buffer, options: ReadOptions = {}): boolean {
  const check = checkComplete(bytes, options);
  for (let step = check.next(); ; step = check.next()) if (step.done) return step.value;
}
