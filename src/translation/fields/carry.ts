import type { Json, JsonObject } from '../../common/json';
import type { JsonType } from '../../config/profile';
import { type FieldName, type FieldsInWork, fieldsOf, type StatementType } from '../../emdis';
import type { FieldRules } from '../../match-connect/field-rules';
import type { Path } from '../../match-connect/messages';
import { setPath } from '../../match-connect/write-message';
import { type FieldContext, lostToText, type Maybe, type Pairing } from './pairing';
import type { FmlAccount, JsonAccount } from './field-account';
import { Refusal, InvalidValue } from './stops';

/** Something that the other side requires and does not get. */
export interface Gap {
  /** Its name on the side that the message comes from. */
  name: string;
  cause: string;
  /** The field or path that stays empty. */
  target?: string;
}

export type MessageContext = Omit<FieldContext, 'name' | 'maxLength' | 'wanted'>;

export function describeGaps(gaps: readonly Gap[]): string {
  return gaps.map(({ name, cause }) => `${name} ${cause}`).join('; ');
}

export function refuseGaps(gaps: readonly Gap[]): void {
  const [first] = gaps;
  if (first) throw new Refusal(first.cause === MISSING ? 'FIELD_MISSING' : 'FIELD_VALUE', describeGaps(gaps));
}

export const MISSING = 'is missing';
export const IN_CAPITALS = 'put in capitals';
const given = (value: unknown): boolean => value !== undefined;

/** Spelled out, as a spread costs many times as much, and this runs for every value. */
function fieldContextOf(
  { profile, partner, messageIds, additions, type }: MessageContext,
  name: string,
  maxLength: number,
  wanted?: JsonType,
): FieldContext {
  return { profile, partner, messageIds, additions, type, name, maxLength, wanted };
}

/** A pairing is carried whole or not at all: half of an HLA locus would read as homozygous. */
function attempt<V>(
  name: string,
  sources: readonly string[],
  convert: () => V[],
  maxLength: (at: number) => number,
  { additions }: MessageContext,
  isDecisive: boolean,
): V[] | InvalidValue {
  let faulty = name;
  try {
    const values = convert();
    const long = values.findIndex((value, at) => typeof value === 'string' && value.length > maxLength(at));
    if (long < 0) return values;
    if (sources.length === values.length) faulty = sources[long] as string;
    throw new InvalidValue(`is longer than ${maxLength(long)} characters`);
  } catch (stop) {
    if (!(stop instanceof InvalidValue)) throw stop;
    if (isDecisive) throw new Refusal('FIELD_VALUE', `${faulty} ${stop.cause}`);
    lostToText({ additions, name: faulty }, stop.cause);
    return stop;
  }
}

/** Why a pairing was not carried. */
type Miss = Omit<Gap, 'target'>;

function missOf(result: readonly unknown[] | InvalidValue, name: string): Miss {
  return { name, cause: result instanceof InvalidValue ? result.cause : MISSING };
}

function carryOneOut(
  pairing: Pairing,
  from: FmlAccount,
  json: JsonObject,
  rules: FieldRules,
  messageContext: MessageContext,
): Miss | undefined {
  const { fields, paths } = pairing;
  const values = fields.map((field) => from.peek(field));
  const name = fields[Math.max(0, values.findIndex(given))] as FieldName;
  const maxLength = (at: number): number => rules.of(paths[at] as Path).length ?? Infinity;
  const convert = (): Maybe<Json>[] => {
    const { type } = rules.of(paths[0] as Path);
    const converted = pairing.toJson(values, fieldContextOf(messageContext, name, maxLength(0), type));
    const lacking = paths.find((path, at) => given(converted[at]) && rules.of(path).absent);
    if (lacking) throw new InvalidValue(`needs ${lacking}, which the profile lacks`);
    return converted;
  };
  const result = attempt(name, fields, convert, maxLength, messageContext, !!pairing.decisive);
  if (result instanceof InvalidValue || !result.some(given)) return missOf(result, name);
  result.forEach((value, at) => value === undefined || setPath(json, paths[at] as Path, value));
  for (const field of fields) from.take(field);
  return undefined;
}

/** Carries EMDIS fields into `json`. What does not fit keeps no fate, and so goes as text. */
export function carryOut(
  table: readonly Pairing[],
  from: FmlAccount,
  json: JsonObject,
  rules: FieldRules,
  messageContext: MessageContext,
): Gap[] {
  const gaps: Gap[] = [];
  for (const pairing of table) {
    const { fields, paths } = pairing;
    const rule = rules.of(paths[0] as Path);
    if (rule.absent) continue;
    const miss =
      pairing.always || from.hasAny(fields)
        ? carryOneOut(pairing, from, json, rules, messageContext)
        : missOf([], fields[0] as FieldName);
    if (miss && (pairing.required || rule.required)) gaps.push({ ...miss, target: paths[0] });
  }
  return gaps;
}

/** An incomplete message of the dictionary may have fields that only its relatives list. */
function lengthOf(type: StatementType, field: FieldName): number {
  const listed = fieldsOf(type)?.get(field) ?? fieldsOf('IDM_RES')?.get(field);
  // MARKER is listed with 13 bits, but 19 occur.
  return listed && listed.kind !== 'bits' ? listed.length : Infinity;
}

function isRecased(value: Maybe<Json>, written: Maybe<string>[]): boolean {
  return typeof value === 'string' && !written.includes(value) && written.includes(value.toUpperCase());
}

function carryOneIn(
  pairing: Pairing,
  from: JsonAccount,
  fields: FieldsInWork,
  messageContext: MessageContext,
): Miss | undefined {
  const values = pairing.paths.map((path) => from.peek(path));
  const name = pairing.paths[Math.max(0, values.findIndex(given))] as Path;
  const maxLength = (at: number): number => lengthOf(messageContext.type, pairing.fields[at] as FieldName);
  const convert = (): Maybe<string>[] => pairing.toFml(values, fieldContextOf(messageContext, name, maxLength(0)));
  const result = attempt(name, pairing.paths, convert, maxLength, messageContext, pairing.decisive === true);
  if (result instanceof InvalidValue || !result.some(given)) return missOf(result, name);
  result.forEach((value, at) => value === undefined || (fields[pairing.fields[at] as FieldName] = value));
  if (values.some((value) => isRecased(value, result)))
    messageContext.additions.changed.push({ field: name, how: IN_CAPITALS });
  for (const path of pairing.paths) from.take(path);
  return undefined;
}

/** Carries JSON values into `fields`. What does not fit keeps no fate, and so goes as text. */
export function carryIn(
  table: readonly Pairing[],
  from: JsonAccount,
  fields: FieldsInWork,
  messageContext: MessageContext,
): Gap[] {
  const gaps: Gap[] = [];
  const listed = fieldsOf(messageContext.type);
  for (const pairing of table) {
    const { paths } = pairing;
    const miss =
      pairing.always || from.hasAny(paths)
        ? carryOneIn(pairing, from, fields, messageContext)
        : missOf([], paths[0] as Path);
    const field = pairing.fields[0] as FieldName;
    if (miss && listed?.get(field)?.required) gaps.push({ ...miss, target: field });
  }
  return gaps;
}
