import { Failure } from '../common/failure';
import { isObject, type Json, type JsonObject } from '../common/json';
import { inLowerCase, inside, pathOf } from '../common/names';
import type { ConnectType, JsonType, Profile } from '../config/profile';
import { normalId, readMeta, textOrNumber } from './envelope';
import { meansPath } from './field-rules';
import { stringifyJson } from './json';
import type { Path } from './messages';
import { outOfType } from './types';

/** For the compiler, a name that the model lacks counts as one of its paths. */
export interface Value<V, Name extends string = Path> {
  name: Name;
  value: V;
}

/** What the gateway stores and cites as an id. */
const USABLE_ID = /^[\x21-\x7e]{1,100}$/;

export interface ConnectMessage {
  /** Every value, by its path in lower case, without the wrapper and under its usual name. Blank ones are left out. */
  values: Map<string, Value<Json>>;
  /** Paths that are given twice with different values. */
  ambiguous: string[];
  /** Paths in which control characters became spaces. */
  blanked: string[];
  /** Paths that had white space around their value. */
  trimmed: string[];
  id?: string;
  sender?: number;
  deliveredAt?: string;
  /** The type that the meta block names. */
  messageType?: string;
  remarks: string[];
}

/** Slips on WMDA's pages, which a partner may have built against. */
const SLIPS = { '*.drb1': 'dbr1', donor: 'cbu' };

interface Spellings {
  wrappers: Set<string>;
  /** The profile keys that a name, in lower case, may stand for. */
  keys: Map<string, string[]>;
  /** The profile keys of fields that some profile writes as an array or an object. */
  shapes: [string, JsonType][];
}

const spellingsMade = new WeakMap<readonly Profile[], Map<string, Spellings>>();

function spellingsOf(profiles: readonly Profile[], type: ConnectType | undefined): Spellings {
  const byType = spellingsMade.get(profiles) ?? new Map<string, Spellings>();
  const made = byType.get(type ?? '');
  if (made) return made;
  const messages = type ? profiles.map((profile) => profile.messages[type]) : [];
  const wrappers = ['request', 'response', 'message', ...messages.map(({ wrapper }) => wrapper.toLowerCase())];
  const types = [...messages, ...profiles].flatMap((rules) => Object.entries(rules.types));
  const shapes = types.filter(([, shape]) => shape === 'array' || shape === 'object');
  const spellings: Spellings = { wrappers: new Set(wrappers), keys: new Map(), shapes };
  for (const { names } of [...messages, ...profiles, { names: SLIPS }]) {
    for (const [key, name] of Object.entries(names)) {
      spellings.keys.set(name.toLowerCase(), [...(spellings.keys.get(name.toLowerCase()) ?? []), key]);
    }
  }
  spellingsMade.set(profiles, byType.set(type ?? '', spellings));
  return spellings;
}

function lowerKeys(json: unknown): JsonObject {
  if (!isObject(json)) return {};
  return Object.fromEntries(Object.entries(json).map(([key, value]) => [key.trim().toLowerCase(), value]));
}

/** The keys that stand twice, in different letter case, with different values. */
function repeatedKeys(json: unknown): string[] {
  if (!isObject(json)) return [];
  const keys = Object.keys(json);
  if (new Set(keys.map((key) => inLowerCase(key.trim()))).size === keys.length) return [];
  const last = lowerKeys(json);
  const differs = (key: string): boolean =>
    stringifyJson(json[key] ?? null) !== stringifyJson(last[key.trim().toLowerCase()] ?? null);
  return keys.filter((key) => json[key] !== last[key.trim().toLowerCase()] && differs(key)).map(clean);
}

/** The value of a key in any letter case, as text. */
export function textAt(json: unknown, key: string): string | undefined {
  return clean(textOrNumber.safeParse(lowerKeys(json)[key.toLowerCase()]).data ?? '') || undefined;
}

/** Control characters become spaces, line breaks aside. The journal keeps the original. */
function clean(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.trim();
  return text
    .replace(/\r\n?/g, '\n')
    .replace(/[^\P{Cc}\n]/gu, ' ')
    .toWellFormed()
    .trim();
}

const isPadded = (text: string): boolean => text !== text.trim();

/** Version 1 gives markers as an object. Only those that it says yes to count. */
function markerNames(marker: Json): Json {
  if (!isObject(marker)) return marker;
  const isNo = (value: Json | undefined): boolean =>
    !value || (typeof value === 'string' && /^(n|no|false|0)$/i.test(value));
  return Object.keys(marker)
    .filter((name) => !isNo(marker[name]))
    .map(clean);
}

/** Version 1 types the resolutions as one string, and shows `"a": high` for it. */
function resolutions(given: Json): Json {
  const pairs =
    typeof given === 'string'
      ? given
          .replace(/[\s"{}]/g, '')
          .split(',')
          .map((one) => one.split(':'))
      : [];
  const loci = new Set(pairs.map(([locus]) => locus));
  const isList = pairs.length > 0 && loci.size === pairs.length && pairs.every((one) => one.length === 2);
  return isList ? (Object.fromEntries(pairs) as Json) : given;
}

/** Fields that the pages give in several forms, by their path in lower case, and the way to the usual one. */
const USUAL_FORMS = new Map<string, (value: Json) => Json>([
  ['marker', markerNames],
  ['resolutionrequired', resolutions],
  ['referencemessageid', (id) => (typeof id === 'string' ? normalId(id.trim()) : id)],
  ['attachment', (blocks) => (isObject(blocks) ? (Object.keys(blocks).length > 0 ? [blocks] : []) : blocks)],
]);

/** Version 1 shows these blocks in brackets. A list is read as one block, unless it gives a field twice. */
const MAY_BE_LISTS = /^(donor|patient)\.(idm|kir)$/i;

function asOneBlock(given: Json): Json {
  if (!Array.isArray(given) || !given.every(isObject)) return given;
  const fields = given.flatMap((block) => Object.entries(block));
  return new Set(fields.map(([name]) => name)).size === fields.length ? Object.fromEntries(fields) : given;
}

/** A path is repeated for each value under it, in the account and in text, so a long one would multiply a message. */
const LONGEST_PATH = 200;

class Flattener {
  readonly values = new Map<string, Value<Json>>();
  readonly ambiguous: string[] = [];
  readonly blanked: string[] = [];
  readonly trimmed: string[] = [];

  constructor(private readonly spellings: Spellings) {}

  walk(object: JsonObject, above: string): void {
    for (const written of Object.keys(object)) {
      const [key, given] = [clean(written), object[written] ?? null];
      const path = pathOf(above, this.usualName(key, above, object));
      if (path.length > LONGEST_PATH) {
        throw new Failure('JSON_TOO_DEEP', `A path in the JSON is longer than ${LONGEST_PATH} characters.`);
      }
      const value = this.usualForm(path, given);
      if (isObject(value))
        this.walk(value, !above && this.spellings.wrappers.has(inLowerCase(key)) ? '' : inside(path));
      else this.keep(path, typeof value === 'string' ? this.tidied(path, value, given) : value);
    }
  }

  private tidied(path: string, text: string, given: Json): string {
    const cleaned = clean(text);
    if (cleaned === given) return cleaned;
    if (/[^\P{Cc}\r\n]/u.test(text.trim())) this.blanked.push(path);
    if (text.trim() && isPadded(typeof given === 'string' ? given : text)) this.trimmed.push(path);
    return cleaned;
  }

  private usualForm(path: string, value: Json): Json {
    const convert = path.includes('.') ? undefined : USUAL_FORMS.get(inLowerCase(path));
    if (convert) return convert(value);
    if (typeof value !== 'object') return value;
    return outOfType(
      MAY_BE_LISTS.test(path) ? asOneBlock(value) : value,
      this.spellings.shapes.find(([key]) => meansPath(key, path))?.[1],
    );
  }

  private usualName(key: string, above: string, siblings: JsonObject): string {
    for (const profileKey of this.spellings.keys.get(inLowerCase(key)) ?? []) {
      const usual = profileKey.slice(profileKey.lastIndexOf('.') + 1);
      // Beside a value under the usual name, this is another field.
      const taken = usual.toLowerCase() !== key.toLowerCase() && lowerKeys(siblings)[usual.toLowerCase()];
      if (meansPath(profileKey, above + usual) && !taken) return usual;
    }
    return key;
  }

  private keep(name: string, value: Json | undefined): void {
    const key = inLowerCase(name);
    // An empty list of markers says that none was tested.
    const isEmpty = Array.isArray(value) && value.length === 0 && key !== 'marker';
    if (value === undefined || value === null || value === '' || isEmpty) return;
    const earlier = this.values.get(key)?.value;
    // The pages list attachments both inside and beside the wrapper.
    const all = key === 'attachment' && earlier !== undefined ? [earlier, value].flat() : value;
    if (earlier === undefined || all !== value) this.values.set(key, { name: name as Path, value: all });
    else if (stringifyJson(earlier) !== stringifyJson(value)) this.ambiguous.push(name);
  }
}

/** Reads the profile's own words for a reserved and a removed donor. AV or TU as such a word needs the patient beside it. */
function withUsualStatus(values: ConnectMessage['values'], profile: Profile | undefined): void {
  const status = values.get('donor.status');
  if (!profile || typeof status?.value !== 'string') return;
  const word = status.value.toUpperCase();
  const isOwnWord = !['AV', 'TU'].includes(word);
  const hasHolder = values.has('donor.reservedpatientwmdaid') || values.has('donor.reservedpatientid');
  if (word === profile.reservedStatus.toUpperCase() && (isOwnWord || hasHolder)) status.value = 'RS';
  else if (word === profile.removedStatus.toUpperCase() && isOwnWord) status.value = 'DE';
}

/** Reads a donor that comes by itself, as a row of search results does. */
export function readDonor(json: Json, profiles: readonly Profile[]): Pick<ConnectMessage, 'values' | 'ambiguous'> {
  const flattener = new Flattener(spellingsOf(profiles, undefined));
  if (isObject(json)) flattener.walk(json, 'donor.');
  withUsualStatus(flattener.values, profiles[0]);
  return flattener;
}

/** Reads one `{originalMessage, metaInformation}` in the spelling of any of the profiles. The chosen one is the first. */
export function readMessage(json: Json, type: ConnectType | undefined, profiles: readonly Profile[]): ConnectMessage {
  const { originalmessage: original, metainformation, wmdaresponse } = lowerKeys(json);
  const meta = readMeta(json);
  const flattener = new Flattener(spellingsOf(profiles, type));
  if (isObject(original)) {
    // Version 1 gives a patient update as the bare patient block.
    const barePatient = type === 'patientUpdate' && !isObject(lowerKeys(original).patient);
    flattener.walk(original, barePatient ? 'patient.' : '');
  }
  withUsualStatus(flattener.values, profiles[0]);
  return {
    values: flattener.values,
    ambiguous: [...repeatedKeys(json), ...repeatedKeys(metainformation ?? wmdaresponse), ...flattener.ambiguous],
    blanked: flattener.blanked,
    trimmed: flattener.trimmed,
    id: USABLE_ID.test(meta.referenceMessageId ?? '') ? meta.referenceMessageId : undefined,
    sender: meta.sendingRegistry,
    deliveredAt: meta.deliveredAtUtc,
    messageType: meta.messageType,
    remarks: meta.wmdaRemarks,
  };
}
