import { anyField } from '../dictionary/lookup';
import { canonicalName } from '../dictionary/renamed';
import { COMMA, END, EQUALS, SEMICOLON } from './characters';
import { type Cursor, Flaw } from './cursor';
import { Draft, tooManyFields } from './draft';

/** In a broken statement, what looks like a name may be part of a value, so only the dictionary's are reported. */
function inField({ code, cause, position }: Flaw, name: string): Flaw {
  const field = canonicalName(name);
  return new Flaw(code, cause, position, anyField(field) && field);
}

function expected(cursor: Cursor, what: string): Flaw {
  if (cursor.peek() === END) return new Flaw('FML_SYNTAX', 'The statement does not end in a semicolon.', cursor.passed);
  return new Flaw('FML_SYNTAX', `Expected ${what}.`, cursor.position);
}

/** Reads `A = v, B = v;`, the usual form of a statement. */
export function readAssignments(cursor: Cursor, type: string): Draft | Flaw {
  const draft = new Draft(type);
  for (let count = 1; !cursor.take(SEMICOLON); count++) {
    const { position } = cursor;
    if (count > cursor.source.limits.fields) return tooManyFields(cursor.source, position);
    const name = cursor.word();
    if (!name) return expected(cursor, 'the name of a field');
    if (!cursor.take(EQUALS)) return inField(expected(cursor, '= after the name of a field'), name);
    const value = cursor.value(false);
    if (value instanceof Flaw) return inField(value, name);
    if (!cursor.take(COMMA) && cursor.peek() !== SEMICOLON) {
      return inField(expected(cursor, 'a comma or semicolon after the value; check its quotes'), name);
    }
    draft.set(name, value, position, cursor);
  }
  return draft;
}
