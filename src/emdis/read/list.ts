import type { FmlItem } from '../statement';
import { COLON, COMMA, END, SEMICOLON } from './characters';
import { Cursor, Flaw } from './cursor';
import { Draft, tooLong, tooManyFields } from './draft';
import { type Pause, PAUSE, Strides } from './pauses';

/** The list form: `TYPE /FIELDS A, B: v, v: v, v;`, or with a semicolon after each row. */

function readNames(cursor: Cursor): string[] | Flaw {
  const malformed = (): Flaw =>
    new Flaw('FML_LIST', 'Expected /FIELDS, names with commas between them, and a colon.', cursor.position);
  if (!/^FIELDS?$/.test(cursor.word())) return malformed();
  const names: string[] = [];
  do {
    const name = cursor.word();
    if (!name) return malformed();
    if (names.push(name) > cursor.source.limits.fields) return tooManyFields(cursor.source, cursor.position);
  } while (cursor.take(COMMA));
  return cursor.take(COLON) ? names : malformed();
}

/** Leaves the cursor on the colon or semicolon after the row. */
function readRow(cursor: Cursor, type: string, names: readonly string[]): Draft | Flaw {
  const { position } = cursor;
  const misfit = (): Flaw =>
    new Flaw('FML_LIST', `A row does not have exactly ${names.length} values. Quote any that holds a colon.`, position);
  const atRowEnd = (): boolean => cursor.peek() === COLON || cursor.peek() === SEMICOLON;
  if (atRowEnd()) return misfit();
  const draft = new Draft(type);
  for (const [index, name] of names.entries()) {
    if (index > 0 && !cursor.take(COMMA)) return misfit();
    const value = cursor.value(true);
    if (value instanceof Flaw) return value;
    if (cursor.passed - position > cursor.source.limits.statementLength) return tooLong(cursor.source, position);
    draft.set(name, value, position, cursor);
  }
  return atRowEnd() ? draft : misfit();
}

/** Passes what ends a row, and says whether another follows. */
function nextRow(cursor: Cursor): boolean {
  if (cursor.take(COLON)) return true;
  while (cursor.take(SEMICOLON));
  return cursor.peek() !== END;
}

/** Every row repeats the head, so one that is padded with blanks or comments is replaced by its words alone. */
function headOf({ source, passed }: Cursor, start: number, type: string, names: readonly string[]): Buffer {
  const plain = source.encode(`${type} /FIELDS ${names.join(', ')}:`);
  const original = source.slice(start, passed);
  return original.length <= 2 * plain.length ? original : plain;
}

function* rowItems(cursor: Cursor, head: Buffer, type: string, names: readonly string[]): Iterable<FmlItem> {
  const { source } = cursor;
  const semicolon = source.encode(';');
  do {
    const { passed, position } = cursor;
    const draft = readRow(cursor, type, names) as Draft;
    yield draft.item(source, position, Buffer.concat([head, source.slice(passed, cursor.position), semicolon]));
  } while (nextRow(cursor));
}

/** One row that does not fit may have shifted the others, so all are checked before the first is given out. */
export function* readList(cursor: Cursor, start: number, type: string): Generator<Pause, Iterable<FmlItem> | Flaw> {
  const names = readNames(cursor);
  if (names instanceof Flaw) return names;
  const trial = new Cursor(cursor.source, cursor.position, cursor.end);
  const strides = new Strides(start);
  do {
    if (strides.ends(trial.position)) yield PAUSE;
    const row = readRow(trial, type, names);
    if (row instanceof Flaw) return row;
  } while (nextRow(trial));
  return rowItems(cursor, headOf(cursor, start, type, names), type, names);
}
