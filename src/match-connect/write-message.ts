import { isObject, type Json, type JsonObject } from '../common/json';
import { inside, pathOf } from '../common/names';
import type { ConnectType, Profile } from '../config/profile';
import { FieldRules } from './field-rules';
import { inType } from './types';

/** What stands beside a message's wrapper rather than inside it. */
export const ENVELOPE = ['receivingRegistry', 'patient', 'donor', 'attachment'];

/** Paths come from the pairing tables, so there are few. */
const splitPaths = new Map<string, string[]>();

export function setPath(target: JsonObject, path: string, value: Json): void {
  let parts = splitPaths.get(path);
  if (!parts) splitPaths.set(path, (parts = path.split('.')));
  let place = target;
  for (let at = 0; at < parts.length - 1; at++) place = (place[parts[at] as string] ??= {}) as JsonObject;
  place[parts.at(-1) as string] = value;
}

/** Gives an object's fields the profile's names and types. */
export function spell(object: JsonObject, above: string, rules: FieldRules): JsonObject {
  const spelled: JsonObject = {};
  for (const key in object) {
    const value = object[key];
    const path = pathOf(above, key);
    const rule = rules.ofAny(path);
    if (value === undefined || rule.absent) continue;
    spelled[rule.name] = inType(isObject(value) ? spell(value, inside(path), rules) : value, rule.type);
  }
  return spelled;
}

/** Gives a message, whose own fields stand at the top under their usual names, the profile's names and wrapper. */
export function writeMessage(type: ConnectType, message: JsonObject, profile: Profile): JsonObject {
  const rules = FieldRules.for(profile, type);
  const { wrapper, inside: moved } = profile.messages[type];
  if (!wrapper) return spell(message, '', rules);
  const [wrapped, beside]: [JsonObject, JsonObject] = [{}, {}];
  for (const key in message) (ENVELOPE.includes(key) && !moved.includes(key) ? beside : wrapped)[key] = message[key];
  return { [wrapper]: spell(wrapped, '', rules), ...spell(beside, '', rules) };
}
