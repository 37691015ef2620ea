import { isFormal } from '../dictionary/lookup';
import { canonicalName } from '../dictionary/renamed';
import { normalForm } from '../normal-form';
import type { FmlItem, StatementType } from '../statement';
import { type Cursor, Flaw } from './cursor';
import type { Source } from './source';

/** A statement whose fields are being collected. */
export class Draft {
  private readonly fields: Record<string, string> = {};
  private repeated?: { field: string; position: number };

  private readonly blanked: string[] = [];

  constructor(private readonly type: string) {}

  /** Takes the value that the cursor has just read. */
  set(name: string, value: string, position: number, { source, hadControls }: Cursor): void {
    const field = canonicalName(name);
    if (value === '' || (value === '?' && isFormal(field) && source.syntax.noValue.includes(value))) return;
    if (hadControls) this.blanked.push(field);
    const earlier = this.fields[field];
    if (earlier === undefined) this.fields[field] = value;
    else if (normalForm(field, earlier) !== normalForm(field, value)) this.repeated ??= { field, position };
  }

  item(source: Source, start: number, bytes: Buffer): FmlItem {
    const statement = { type: this.type as StatementType, fields: this.fields };
    const item: FmlItem = { bytes, encoding: source.encoding, line: source.lineAt(start), statement };
    if (this.blanked.length > 0) item.blanked = this.blanked;
    if (!this.repeated) return item;
    const { field, position } = this.repeated;
    const cause = 'is given twice with different values';
    return { ...item, fault: { code: 'FIELD_REPEATED', cause, line: source.lineAt(position), field } };
  }
}

export function heldItem(source: Source, start: number, end: number, { code, cause, position, field }: Flaw): FmlItem {
  const line = source.lineAt(start);
  const fault = { code, cause, line: source.lineAt(position), ...(field && { field }) };
  return { bytes: source.slice(start, end), encoding: source.encoding, line, fault };
}

export function tooLong({ limits }: Source, position: number): Flaw {
  return new Flaw('FML_LIMIT', `A statement is longer than ${limits.statementLength} characters.`, position);
}

export function tooManyFields({ limits }: Source, position: number): Flaw {
  return new Flaw('FML_LIMIT', `A statement has more than ${limits.fields} fields.`, position);
}
