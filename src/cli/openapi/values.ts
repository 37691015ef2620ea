import type { Json } from '../../common/json';
import { JSON_TYPES, type Profile } from '../../config/profile';
import { inType } from '../../match-connect/types';
import type { Sample } from './conversation';
import { type Mismatch, nearest, NO_SETTING, set } from './findings';
import type { Shape } from './shapes';

export interface Field {
  profile: Profile;
  type: Sample['type'];
  path: string;
  /** The code table that it is written from. */
  table?: string;
}

/** The setting that decides a field's type, and its value for each type. */
const TYPE_SETTINGS: Record<string, [string, Record<string, string>]> = {
  acceptableReceptionDaysOfWeek: ['receptionDays', { string: 'string', integer: 'integer', number: 'integer' }],
  donorStillOfInterest: ['stillOfInterest', { string: 'letter', boolean: 'boolean' }],
};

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
  if (choice) return [{ path, problem, remedy: set(setting, choice) }];
  const possible = JSON_TYPES.filter((type) => path === 'marker' || typeOf(inType(value, type)) === type);
  const type = possible.find((one) => wanted.includes(one) || (one === 'integer' && wanted.includes('number')));
  return [{ path, problem, remedy: type ? { rule: 'types', value: type } : NO_SETTING }];
}

export function checkFormat(value: Json, { format }: Shape, path: string): Mismatch[] {
  if ((format !== 'date' && format !== 'date-time') || inType(value, format) === value) return [];
  return [{ path, problem: `is a ${format} in the document`, remedy: { rule: 'types', value: format } }];
}

/** The words of a search that the profile chooses, by their settings. */
function searchWords({ search }: Profile, path: string): [string, string][] {
  if (path === 'searchType')
    return (['adult', 'cbu'] as const).map((source) => [`search.${source}.type`, search[source].type]);
  return path === 'lociToBeConsidered'
    ? Object.entries(search.loci).map(([locus, word]) => [`search.loci.${locus}`, word])
    : [];
}

/** Every word that the field can be written with, each with the way to change it. */
export function wordsOf(value: Json, { profile, path, table }: Field): [Json, (near: string) => string, string?][] {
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
  const chosen = [...statuses.map((key) => [key, profile[key]] as const), ...searchWords(profile, path)];
  const words = chosen.map(([key, word]): [Json, (near: string) => string, string] => [
    word,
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
