import type { ErrorCode } from '../common/codes';
import type { FieldName } from './dictionary/field-types';
import { anyField, type FieldKind, fieldsOf, type FieldSpec } from './dictionary/lookup';
import { normalForm } from './normal-form';
import { entriesOf, type Statement } from './statement';

export interface FieldFault {
  code: ErrorCode;
  field: FieldName;
  cause: string;
}

type Finding = Omit<FieldFault, 'field'> | undefined;
type Check = (value: string, spec: FieldSpec, field: string) => Finding;

const IDS = /^(P_ID|D_ID|CB_ID|D_GRID|REF_CODE|ACK_ID|INST_(ID|PAY|SMP_SENT|MARR_SENT))$/;
const IONS = /^REG_(SND|RCV)$/;
const LONG_MARKER = 19;

const format = (ok: boolean, cause: string): Finding => (ok ? undefined : { code: 'FIELD_FORMAT', cause });

function isCalendarDay(value: string): boolean {
  const [year, month, day] = [Number(value.slice(0, 4)), Number(value.slice(4, 6)), Number(value.slice(6))];
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = [31, leap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1] ?? 0;
  return year > 0 && day >= 1 && day <= days;
}

const CHECKS: Record<FieldKind, Check> = {
  text: (value, { length }, field) =>
    value.length > length && IDS.test(field)
      ? { code: 'FIELD_LENGTH', cause: `is longer than ${length} characters` }
      : undefined,
  date: (value) => {
    if (!/^\d{8}$/.test(value)) return { code: 'FIELD_DATE', cause: 'is not written YYYYMMDD or YYYY-MM-DD' };
    return isCalendarDay(value) ? undefined : { code: 'FIELD_DATE', cause: 'is not a day of the calendar as YYYYMMDD' };
  },
  number: (value, { length }) =>
    format(/^\d+$/.test(value) && Number(value) < 10 ** length, `is not a whole number from 0 to ${10 ** length - 1}`),
  bits: (value, { length }, field) => {
    const lengths = field === 'MARKER' ? [length, LONG_MARKER] : [length];
    return format(/^[01]+$/.test(value) && lengths.includes(value.length), `is not ${lengths.join(' or ')} of 0 and 1`);
  },
  scientific: (value) => format(/^(\d+(\.\d*)?|\.\d+)(E[+-]?\d{1,2})?$/.test(value), 'is not a number such as 12.5E6'),
  decimal: (value) => format(/^(\d+(\.\d*)?|\.\d+)$/.test(value), 'is not a number such as 12.5'),
};

/** Brings values to their normal form and checks them against the dictionary. Code lists are the translation's job. */
export function checkStatement(statement: Statement): { statement: Statement; faults: FieldFault[] } {
  const { type } = statement;
  const listed = fieldsOf(type);
  const fields: Record<string, string> = {};
  const faults: FieldFault[] = [];
  for (const [field, written] of entriesOf(statement.fields)) {
    const value = normalForm(field, written);
    fields[field] = value;
    // Ids and IONs mean the same in every message, whether or not it lists them.
    const spec = listed?.get(field) ?? (IDS.test(field) || IONS.test(field) ? anyField(field) : undefined);
    const finding = spec && CHECKS[spec.kind](value, spec, field);
    if (finding) faults.push({ ...finding, field });
  }
  if (!listed) {
    const unknown = { code: 'UNKNOWN_TYPE', field: 'MSG_CODE', cause: 'is not an EMDIS message type' } as const;
    return { statement: { type, fields }, faults: [unknown] };
  }
  for (const [field, { required }] of listed) {
    if (required && fields[field] === undefined) faults.push({ code: 'FIELD_MISSING', field, cause: 'is missing' });
  }
  return { statement: { type, fields }, faults };
}

/** The faults of the values that are there. Whether a missing field matters is for its reader to say. */
export function wrongValues({ faults }: { faults: FieldFault[] }): FieldFault[] {
  return faults.filter(({ code }) => code !== 'FIELD_MISSING');
}

/** The statement in its normal form, unless one of its values is wrong. */
export function ifSound(statement: Statement): Statement | undefined {
  const checked = checkStatement(statement);
  return wrongValues(checked).length === 0 ? checked.statement : undefined;
}
