import { SEMICOLON } from './characters';
import { Cursor, Flaw } from './cursor';
import type { Source } from './source';
import type { Span } from './span';

export type Extent = Pick<Span, 'start' | 'end' | 'rows' | 'damaged'>;

interface Count {
  statements: number;
  rows: number;
}

/** The word between a block's keyword and its semicolon, if any; `undefined` if there is anything else. */
function argumentOf(source: Source, { start, end }: Span): string | undefined {
  const cursor = new Cursor(source, start, end);
  cursor.word();
  const argument = cursor.word();
  return cursor.take(SEMICOLON) ? argument : undefined;
}

/** An outermost block. Nothing in it counts until its end has been checked. */
export class Block {
  flaw?: Flaw;
  end: number;
  readonly count: Count = { statements: 0, rows: 0 };
  private depth = 0;
  /** The count at the start of each block that is open. */
  private readonly opened: Count[] = [];
  /** Four numbers for each statement: one block can fill the whole input, and objects would take several times more. */
  private readonly extents: number[] = [];

  constructor(
    private readonly source: Source,
    readonly start: number,
  ) {
    this.end = start;
  }

  get closed(): boolean {
    return this.depth === 0;
  }

  add(span: Span): void {
    this.end = span.end;
    if (span.keyword === 'BLOCK_BEGIN') {
      this.depth++;
      this.flaw ??= this.begin(span);
    } else if (span.keyword === 'BLOCK_END') {
      this.depth--;
      this.flaw ??= this.finish(span);
    } else {
      this.count.statements++;
      this.count.rows += span.rows;
      if (!this.flaw) this.extents.push(span.start, span.end, span.rows, Number(span.damaged));
    }
  }

  *statements(): Generator<Extent> {
    for (let index = 0; index < this.extents.length; index += 4) {
      const [start = 0, end = 0, rows = 0, damaged] = this.extents.slice(index, index + 4);
      yield { start, end, rows, damaged: damaged === 1 };
    }
  }

  private begin(span: Span): Flaw | undefined {
    const { nesting } = this.source.limits;
    if (this.depth > nesting) return new Flaw('FML_LIMIT', `Blocks are nested more than ${nesting} deep.`, span.start);
    this.opened.push({ ...this.count });
    if (argumentOf(this.source, span) !== undefined) return undefined;
    return new Flaw('FML_BLOCK', 'Expected a message type and a semicolon after BLOCK_BEGIN.', span.start);
  }

  private finish(span: Span): Flaw | undefined {
    const before = this.opened.pop() ?? this.count;
    const argument = argumentOf(this.source, span);
    if (argument !== undefined && !this.source.syntax.blockCount) return undefined;
    if (!/^\d+$/.test(argument ?? '')) {
      return new Flaw('FML_BLOCK', 'Expected a count and a semicolon after BLOCK_END.', span.start);
    }
    // Whether a list counts once or for each row is not published.
    const rows = this.count.rows - before.rows;
    if ([rows, this.count.statements - before.statements].includes(Number(argument))) return undefined;
    return new Flaw('FML_BLOCK', `The count after BLOCK_END is wrong: the block holds ${rows}.`, span.start);
  }
}
