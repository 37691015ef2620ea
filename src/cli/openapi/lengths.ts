import type { Json } from '../../common/json';
import type { FieldName } from '../../emdis';
import { anyField } from '../../emdis/dictionary/lookup';
import { FieldRules } from '../../match-connect/field-rules';
import { type Mismatch, NO_SETTING, set } from './findings';
import type { Shape } from './shapes';
import { type Field, wordsOf } from './values';

/** The gateway composes these, so no EMDIS length bounds them. */
const COMPOSED = ['text text', 'genericRequest reason'];

/** A sample's free text is as long as EMDIS allows. These have a form, and so a short sample: their source bounds them. */
const SOURCES: [path: RegExp, source: FieldName][] = [
  [/\.dna\.field\d$/, 'D_DNA_A1'],
  [/\.serology\.field\d$/, 'D_A1'],
  [/\.email$/, 'EMAIL'],
  [/\.phone$/, 'PHONE'],
  [/\.fax$/, 'FAX'],
  [/\.emdisPatientId$/, 'P_ID'],
];

/** These go as the hub or WMDA gave them. */
const IDS = /^(requestId|referenceMessageId|donor\.donorId|patient\.emdisPatientId)$/;
const NEVER_SHORTENED = 'An id is never shortened, so WMDA would refuse a message with a longer one.';

const LONGEST_BLOOD_GROUP = 'AB';

/** The Patient API gets the values of the patient block, whose limits so hold for both. */
function limitedAt({ type, path }: Field): string {
  if (type !== 'patientApi' || path === 'transplantCentreId') return path;
  return `patient.${path.replace(/^(hla\.\w+)\./, '$1.dna.')}`;
}

function longestOf(value: string, field: Field): number {
  const { profile, type } = field;
  const path = limitedAt(field);
  const limit = FieldRules.for(profile, type === 'patientApi' ? 'typingRequest' : type).ofAny(path).length;
  if (limit !== undefined && !IDS.test(path)) return Math.max(value.length, limit);
  if (COMPOSED.includes(`${type} ${path}`)) return Infinity;
  if (/(^|\.)abo$/.test(path)) return LONGEST_BLOOD_GROUP.length;
  const source = SOURCES.find(([paths]) => paths.test(path))?.[1];
  return Math.max(value.length, (source && anyField(source)?.length) ?? 0);
}

/** Compares a `maxLength` with the longest value that the field can have, and not only with the sample's. */
export function checkLength(value: Json, { maxLength, values }: Shape, field: Field): Mismatch[] {
  if (typeof value !== 'string' || maxLength === undefined) return [];
  const { type, path } = field;
  const problem = `takes only ${maxLength} characters in the document`;
  const chosen = wordsOf(value, field).filter(([, , setting]) => setting);
  if (chosen.length > 0) {
    // Where the document lists its words, `checkWords` has said which to write.
    const long = values ? [] : chosen.filter(([word]) => typeof word === 'string' && word.length > maxLength);
    const settings = long.map(([, , setting]) => setting).join(', ');
    return settings ? [{ path, problem, remedy: `Choose a shorter word for ${settings}.` }] : [];
  }
  if (longestOf(value, field) <= maxLength) return [];
  if (IDS.test(path)) return [{ path, problem, remedy: NEVER_SHORTENED }];
  if (type === 'searchCalls') return [{ path, problem, remedy: NO_SETTING }];
  if (type !== 'patientApi') return [{ path, problem, remedy: { rule: 'lengths', value: maxLength } }];
  return [{ path, problem, remedy: set('lengths', { [limitedAt(field)]: maxLength }) }];
}
