import { z } from 'zod';
import { isObject, type Json, type JsonObject } from '../common/json';
import type { Profile } from '../config/profile';
import { FieldRules } from './field-rules';
import { stringifyJson } from './json';
import { spell } from './write-message';

/** Renames keys at any depth. The keys of `names` are in lower case. */
function renamed(json: Json, names: ReadonlyMap<string, string>): Json {
  if (names.size === 0) return json;
  if (Array.isArray(json)) return json.map((item) => renamed(item, names));
  if (!isObject(json)) return json;
  return Object.fromEntries(
    Object.entries(json).map(([key, value]) => [names.get(key.toLowerCase()) ?? key, value && renamed(value, names)]),
  );
}

/** Writes the calls of the Patient API or of Search & Match as the profile spells them, and reads their replies. */
export class CallSpelling {
  private readonly rules: FieldRules;
  private readonly written: Map<string, string>;
  private readonly usual: Map<string, string>;

  /** `anywhere` renames a key wherever it stands. */
  constructor(profile: Profile, api: 'patientApi' | 'searchCalls', anywhere: Record<string, string> = {}) {
    this.rules = FieldRules.for(profile, api);
    this.written = new Map(Object.entries(anywhere).map(([usual, written]) => [usual.toLowerCase(), written]));
    const names = Object.entries({ ...anywhere, ...profile[api].names });
    this.usual = new Map(
      names.map(([path, written]) => [written.toLowerCase(), path.slice(path.lastIndexOf('.') + 1)]),
    );
  }

  write(body: JsonObject): string {
    return stringifyJson(renamed(spell(body, '', this.rules), this.written));
  }

  reading<Value>(schema: z.ZodType<Value>): z.ZodType<Value> {
    return z.preprocess((json) => renamed(json as Json, this.usual), schema);
  }
}
