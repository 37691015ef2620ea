import type { Json } from '../../common/json';
import type { FieldName } from '../../emdis';
import { scalar } from './codecs';
import { changed, type Codec, type Pairing, type FieldContext } from './pairing';
import { InvalidValue } from './stops';

/** Days are handled as text, so that the host's time zone never matters. */

export function isRealDay(day: string): boolean {
  const parsed = new Date(`${day.slice(0, 4)}-${day.slice(4, 6)}-${day.slice(6)}T00:00:00Z`);
  return parsed.getUTCFullYear() > 0 && dayOf(parsed) === day;
}

function checked(day: string): string {
  if (!isRealDay(day)) throw new InvalidValue('is not a real date');
  return day;
}

/** The day as it is written, as YYYYMMDD. */
export function dayAsWritten(text: string): string | undefined {
  const [, year, , month, day] = /^(\d{4})(-?)(\d\d)\2(\d\d)(?:[T ]\d\d:.*)?$/i.exec(text) ?? [];
  return year && month && day ? year + month + day : undefined;
}

export function dayOf(moment: Date): string {
  return moment.toISOString().slice(0, 10).replaceAll('-', '');
}

/** An offset other than zero, behind a time. */
const OFFSET = /:[\d.]+ ?[+-][0:]*[1-9]/;

function readDay(value: Json, fieldContext: FieldContext): string {
  const text = scalar(value);
  const [, year, month] = /^(\d{4})(?:-(\d\d))?$/.exec(text) ?? [];
  if (year) {
    const first = checked(`${year}${month ?? '01'}01`);
    changed(fieldContext, 'completed to a whole date, said in text');
    fieldContext.additions.text.push(`${fieldContext.name} was given only as ${text}, and is written as ${first}.`);
    return first;
  }
  const day = dayAsWritten(text);
  if (!day) throw new InvalidValue('is not a date of the form YYYY-MM-DD');
  checked(day);
  if (OFFSET.test(text)) changed(fieldContext, 'lost its offset from UTC, and kept the day as written');
  if (/[T ][\d:.]*[1-9]/i.test(text)) {
    changed(fieldContext, 'lost its time of day, said in text');
    fieldContext.additions.text.push(`${fieldContext.name}: ${text}`);
  }
  return day;
}

function isoDay(value: string): string {
  const day = dayAsWritten(value);
  if (!day) throw new InvalidValue('is not a date of the form YYYYMMDD');
  return checked(day).replace(/(\d\d)(\d\d)$/, '-$1-$2');
}

export function midnightOf(day: string): string {
  return `${isoDay(day)}T00:00:00Z`;
}

export const date: Codec = { rule: 'YYYY-MM-DD', toJson: isoDay, toFml: readDay };

export const dateTime: Codec = {
  rule: 'Midnight UTC. Inbound, the day as written, and any other time of day as text',
  toJson: midnightOf,
  toFml: readDay,
};

export function birthDate(field: FieldName): Pairing<'dateOfBirth' | `dateOfBirth.${'year' | 'month' | 'day'}`> {
  return {
    fields: [field],
    paths: ['dateOfBirth', 'dateOfBirth.year', 'dateOfBirth.month', 'dateOfBirth.day'],
    rule: 'YYYY-MM-DD. A year alone becomes YYYY0101, said in text',
    toJson: ([value]) => [isoDay(value as string)],
    toFml: ([whole, year, month, day], fieldContext) => {
      if (whole !== undefined) return [readDay(whole, fieldContext)];
      if (year === undefined || (day !== undefined && month === undefined))
        throw new InvalidValue('lacks its year or month');
      const parts = [year, month, day].flatMap((part) => (part === undefined ? [] : scalar(part).padStart(2, '0')));
      return [readDay(parts.join('-'), { ...fieldContext, name: fieldContext.name.replace(/\.year$/, '') })];
    },
  };
}
