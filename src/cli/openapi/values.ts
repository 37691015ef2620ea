import type { Json } from '../../common/json';
import type { ConnectType, Profile } from '../../config/profile';
import { FieldRules } from '../../match-connect/field-rules';
import { type Mismatch, nearest, NO_SETTING, set } from './findings';
import type { Shape } from './shapes';

export interface Field {
  profile: Profile;
  type: ConnectType;
  path: string;
  /** The code table that it is written from. */
  table?: string;
}

/** The setting that decides a field's type, and its value for each type. */
const TYPE_SETTINGS: Record<string, [string, Record<string, string>]> = {
  acceptableReceptionDaysOfWeek: ['receptionDays', { string: 'string', integer: 'integer', number: 'integer' }],
  donorStillOfInterest: ['stillOfInterest', { string: 'letter', boolean: 'boolean' }],
};

/** The gateway composes these, so no EMDIS length bounds them. */
const COMPOSED = ['text text', 'genericRequest reason'];

function typeOf(value: Json): string {
  if (Array.isArray(value)) return 'array';
  return typeof value === 'bigint' || Number.isInteger(value) ? 'integer' : typeof value;
}

export function checkType(value: Json, { types }: Shape, path: string): Mismatch[] {
  const given = typeOf(value);
  if (!types || types.includes(given) || (given === 'integer' && types.includes('number'))) return [];
  const wanted = types.filter((type) => type !== 'null');
  const [setting, choices] = TYPE_SETTINGS[path] ?? ['', {}];
  const choice = wanted.map((type) => choices[type]).find(Boolean);
  const problem = `is written as ${given}, but the document has ${wanted.join(' or ')}`;
  return [{ path, problem, remedy: choice ? set(setting, choice) : NO_SETTING }];
}

/** Every word that the field can be written with, each with the way to change it. */
function wordsOf(value: Json, { profile, path, table }: Field): [Json, (near: string) => string, string?][] {
  if (table) {
    const codes = Object.entries(profile.codes[table] ?? {}).filter(([, word]) => word);
    return codes.map(([code, word]) => [
      word,
      (near) => set(`codes.${table}`, { [code]: near }),
      `codes.${table}.${code}`,
    ]);
  }
  if (path === 'marker' && typeof value === 'string') {
    return profile.markers.map((name, at) => [
      name,
      (near) => set(`position ${at + 1} of markers`, near),
      `position ${at + 1} of markers`,
    ]);
  }
  const statuses = path === 'donor.status' ? (['reservedStatus', 'removedStatus'] as const) : [];
  const words = statuses.map((key): [Json, (near: string) => string, string] => [
    profile[key],
    (near) => set(key, near),
    key,
  ]);
  return words.some(([word]) => word === value) ? words : [...words, [value, () => NO_SETTING]];
}

export function checkWords(value: Json, { values }: Shape, field: Field): Mismatch[] {
  if (!values) return [];
  const words = wordsOf(value, field);
  // A table must lead back to one code, so a word that it already has is no candidate.
  const free = values.filter((one) => typeof one === 'string').filter((one) => words.every(([word]) => word !== one));
  return words
    .filter(([word]) => !values.includes(word))
    .map(([word, change, setting]) => {
      const near = typeof word === 'string' ? nearest(word, free) : undefined;
      const choices = free.length > 0 ? ` to one of ${free.join(', ')}` : '';
      const otherwise = setting ? `Change ${setting}${choices}${field.table ? ', or empty it' : ''}.` : NO_SETTING;
      const problem = `can be ${JSON.stringify(word)}, which the document does not list`;
      return { path: field.path, problem, remedy: near ? change(near) : otherwise };
    });
}

export function checkLength(value: Json, { maxLength }: Shape, { profile, type, path }: Field): Mismatch[] {
  if (typeof value !== 'string' || maxLength === undefined) return [];
  const unset = COMPOSED.includes(`${type} ${path}`) ? Infinity : 0;
  const longest = Math.max(value.length, FieldRules.for(profile, type).ofAny(path).length ?? unset);
  if (longest <= maxLength) return [];
  const problem = `takes only ${maxLength} characters in the document`;
  return [{ path, problem, remedy: { rule: 'lengths', value: maxLength } }];
}
