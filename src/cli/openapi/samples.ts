import { isObject, type JsonObject } from '../../common/json';
import type { Profile } from '../../config/profile';
import { meansPath } from '../../match-connect/field-rules';
import type { DonorType } from '../../translation/fields/ids';
import { callSamples } from './calls';
import { Conversation, type Profiles, type Sample } from './conversation';
import { namesOf, wrapperOf } from './rules';

const TRACE = '§';
const DONORS: DonorType[] = ['adult', 'cbu'];

export async function samplesOf(profiles: Profiles): Promise<Sample[]> {
  const played = DONORS.map((donor) => new Conversation(donor, profiles).play());
  return [
    ...played.flatMap(({ samples }) => samples),
    ...(await callSamples(profiles.profile, played[0]?.patients[0])),
  ];
}

/** The path in the message reference of a property that the profile writes as `name`. */
export function usualPath(profile: Profile, type: Sample['type'], above: string, name: string): string {
  const renamed = namesOf(profile, type)
    .flatMap((names) => Object.entries(names))
    .map(([key, written]) => ({ key, written, path: above + key.slice(key.lastIndexOf('.') + 1) }))
    .find(({ key, written, path }) => written === name && meansPath(key, path));
  return renamed?.path ?? above + name;
}

/** A body with its wrapper's content at the top. */
export function unwrapped({ type, body }: Sample, profile: Profile): JsonObject {
  const { [wrapperOf(profile, type)]: inside, ...beside } = body;
  return { ...(isObject(inside) && inside), ...beside };
}

/** Every value and block of a sample, by its path in the message reference. */
export function valuesOf(sample: Sample, profile: Profile, json = unwrapped(sample, profile), above = ''): JsonObject {
  const values: JsonObject = {};
  for (const [name, value] of Object.entries(json)) {
    const path = usualPath(profile, sample.type, above, name);
    Object.assign(values, { [path]: value }, isObject(value) && valuesOf(sample, profile, value, `${path}.`));
  }
  return values;
}

/** The code table behind each `type path`. The translation tells, when every code is made to name its table. */
export async function codeTablesOf(profile: Profile): Promise<Map<string, string>> {
  const codes = Object.entries(profile.codes).map(([name, table]): [string, Record<string, string>] => [
    name,
    Object.fromEntries(Object.entries(table).map(([code, word]) => [code, word && [name, code].join(TRACE)])),
  ]);
  const traced = { ...profile, codes: Object.fromEntries(codes) };
  const tables = new Map<string, string>();
  for (const sample of await samplesOf({ profile: traced, profiles: [traced] })) {
    for (const [path, value] of Object.entries(valuesOf(sample, traced))) {
      const [table = '', code] = typeof value === 'string' ? value.split(TRACE) : [];
      if (code) tables.set(`${sample.type} ${path}`, table);
    }
  }
  return tables;
}
