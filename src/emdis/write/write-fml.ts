import iconv from 'iconv-lite';
import { DEFAULT_CHARSET, encodingName } from '../../common/charset';
import { anyField, listedName } from '../dictionary/lookup';
import { canonicalName } from '../dictionary/renamed';
import { normalForm } from '../normal-form';
import { ADDRESSING, entriesOf, type Statement } from '../statement';
import { transliterate, withoutControls } from './fit-charset';

export interface WriteOptions {
  charset?: string;
  /** The name to write, by canonical name. */
  fieldNames?: Readonly<Partial<Record<string, string>>>;
  /** What a `"` inside text becomes. */
  quote?: 'apostrophe' | 'double';
}

export interface WriteNote {
  type: string;
  field: string;
  change: string;
}

/** In this order, because transliteration can produce quotes and backslashes. */
const CHANGES: [change: string, apply: (text: string, options: WriteOptions) => string][] = [
  ['control characters or line breaks became spaces', (text) => withoutControls(text).replaceAll('\n', ' ').trim()],
  ['characters were transliterated', (text, { charset }) => transliterate(text, charset ?? DEFAULT_CHARSET).trim()],
  ['double quotes became apostrophes', (text, { quote }) => (quote === 'double' ? text : text.replaceAll('"', "'"))],
  // A hub that takes the backslash for an escape then escapes the space, and not the quote.
  ['a space was put between a backslash and a quote', (text) => text.replace(/\\(?="|$)/g, '\\ ')],
];

/** Printable ASCII without a quote or a backslash, which none of the changes touches. */
const PLAIN = /^[ !#-[\]-~]*$/;

function checkedName(name: string): string {
  if (anyField(name)) return name;
  if (!/^\w{1,64}$/.test(name)) throw new RangeError('An FML name must be 1 to 64 letters, digits or underscores.');
  return name.toUpperCase();
}

function writeStatement(statement: Statement, options: WriteOptions, notes: WriteNote[]): string {
  const type = checkedName(statement.type);
  const written = new Map<string, string>(ADDRESSING.map((name) => [name, '']));
  for (const [given, value] of entriesOf(statement.fields)) {
    const field = canonicalName(checkedName(given));
    let text = value.trim();
    for (const [change, apply] of PLAIN.test(text) ? [] : CHANGES) {
      const changed = apply(text, options);
      if (changed !== text) notes.push({ type, field, change });
      text = changed;
    }
    if (text === '') continue;
    const normal = normalForm(field, text);
    if (normal !== text && normal.length === text.length) notes.push({ type, field, change: 'was put in capitals' });
    text = normal;
    const name = checkedName(options.fieldNames?.[field] ?? listedName(type, field));
    if ((written.get(name) || text) !== text) throw new RangeError(`${type} would have two values for ${name}.`);
    written.set(name, text);
  }
  const lines: string[] = [];
  for (const [name, text] of written) if (text) lines.push(`\n  ${name} = "${text.replaceAll('"', '""')}"`);
  return `${type}:${lines.join(',')};\n`;
}

/** One file for the hub. The notes name each change to a value, and never the value. */
export function writeFml(
  statements: readonly Statement[],
  options: WriteOptions = {},
): { bytes: Buffer; notes: WriteNote[] } {
  const notes: WriteNote[] = [];
  const text = statements.map((statement) => writeStatement(statement, options, notes)).join('');
  return { bytes: iconv.encode(text, encodingName(options.charset ?? DEFAULT_CHARSET)), notes };
}
