import { isObject, type JsonObject } from '../../common/json';
import { type FieldName, type Fields, type FieldsInWork, isOneOf, only } from '../../emdis';

import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import type { Translation } from '../core/translation';
import { directoryKey } from '../facts/facts';
import { everything, merge } from '../facts/merge';
import type { DirectoryRow } from '../facts/records';
import { isNewerWithoutFields } from '../facts/version';
import { carryOut, type Gap, MISSING, refuseGaps } from '../fields/carry';
import { ADDRESS, addStandIns } from '../fields/address-table';
import { digestOfFields, digestOfValues, fitsFml, generatedId, ownerOf, withoutIon } from '../fields/ids';
import { Additions, under } from '../fields/pairing';
import { asText, type FmlAccount, FieldAccount } from '../fields/field-account';
import { Refusal } from '../fields/stops';
import { addressAt, knownTo, knows, tellHub } from './told';

/** Where a request names an institution. */
export interface InstitutionField {
  field: FieldName;
  path: InstitutionPath;
}

type InstitutionPath = 'institutionPaying' | 'institutionToSendSampleTo';

export const PAYER: InstitutionField = { field: 'INST_PAY', path: 'institutionPaying' };
export const LABORATORY: InstitutionField = { field: 'INST_SMP_SENT', path: 'institutionToSendSampleTo' };
/** The INST_IDs in a request, by field. */
export const addressesIn = (fields: Fields): Fields =>
  only(fields, (name) => isOneOf(name, 'INST_SMP_SENT', 'INST_MARR_SENT', 'INST_PAY'));

const INST_ID_LENGTH = 10;

const tables = new Map([PAYER, LABORATORY].map(({ path }) => [path, under(path, ADDRESS)]));

function carryAddress(
  t: Translation,
  from: FmlAccount,
  path: InstitutionPath,
  additions: Additions,
): [JsonObject, Gap[]] {
  const message: JsonObject = {};
  const gaps = carryOut(
    tables.get(path) ?? [],
    from,
    message,
    t.rules('sampleRequest'),
    t.messageContext('NEW_ADD', additions),
  );
  const { organisation, contactPerson } = (isObject(message[path]) ? message[path] : {}) as Record<string, JsonObject>;
  // Match-Connect requires a first address line and a contact's name.
  if (organisation && !organisation.addressLine1) {
    Object.assign(organisation, {
      addressLine1: organisation.addressLine2 ?? organisation.name,
      addressLine2: undefined,
    });
    additions.changed.push({ field: 'ADDR_2', how: 'defaulted' });
  }
  if (contactPerson && !contactPerson.name) {
    contactPerson.name = organisation?.name;
    additions.changed.push({ field: 'PERSON', how: 'defaulted' });
  }
  return [{ organisation, contactPerson }, gaps];
}

export function hubInstitutionOf(t: Translation, id: string): DirectoryRow<'hubInstitution'> | undefined {
  return t.facts.directoryRow('hubInstitution', t.local.hubCode, id);
}

/** NEW_ADD is checked at once, so that the hub hears of a fault before any request depends on it. */
export function checkAddress(t: Outbound): void {
  t.need('INST_ID');
  refuseGaps(carryAddress(t, FieldAccount.of(t.statement.fields), PAYER.path, t.additions)[1]);
}

interface AddressBlock {
  json: JsonObject;
  gaps: Gap[];
  /** What has no place in it. */
  extras: string[];
}

/** Most requests name the same payer, so the block is made once for each set of fields. */
const blocks = new WeakMap<Fields, Map<string, AddressBlock>>();

/** The hub's address as a request embeds it. */
export function addressBlock(
  t: Translation,
  { detail }: DirectoryRow<'hubInstitution'>,
  path: InstitutionPath,
): AddressBlock {
  const made = blocks.get(detail.fields) ?? new Map<string, AddressBlock>();
  const key = `${t.partner.hubCode} ${path}`;
  let block = made.get(key);
  if (!block) {
    const [from, additions] = [FieldAccount.of(detail.fields), new Additions()];
    const [json, gaps] = carryAddress(t, from, path, additions);
    block = { json, gaps, extras: [...from.takeRest('text'), ...additions.text] };
    blocks.set(detail.fields, made.set(key, block));
  }
  return { ...block, json: { organisationId: detail.organisationId, ...block.json } };
}

export function embedInstitution(t: Outbound, { field, path }: InstitutionField): JsonObject {
  const id = t.need(field);
  const cause = `${field} is unknown: no NEW_ADD has come for it`;
  const directoryRow =
    hubInstitutionOf(t, id) ??
    t.waitFor(directoryKey('hubInstitution', t.local.hubCode, id), 'INSTITUTION_UNKNOWN', cause, 'refuse');
  const { json, gaps, extras } = addressBlock(t, directoryRow, path);
  refuseGaps(gaps.map(({ name, cause }) => ({ name: `${field}: its ${name}`, cause })));
  t.additions.text.push(...extras.map((line) => `${field} ${id}, ${line}`));
  return json;
}

/** Gives the hub the partner's newest address, unless it has that. */
export function rewritePartnerInstitution(t: Translation, id: string): void {
  const fields = t.facts.directoryRow('partnerInstitution', t.partner.hubCode, id)?.detail.fields;
  if (!fields || knownTo(t, addressAt('hub', id))?.digest === digestOfFields(fields)) return;
  t.toHub('NEW_ADD', { INST_ID: id, ...fields });
  tellHub(t, addressAt('hub', id), { digest: digestOfFields(fields) });
}

function newInstitutionId(t: Inbound, alias: string, organisationId: string | undefined): string {
  const owner = t.partner.hubCode;
  const taken = (id: string): boolean => t.facts.directoryRow('partnerInstitution', owner, id)?.alias !== undefined;
  const derived = owner + withoutIon(organisationId ?? '', t.partner);
  const usable =
    derived !== owner && fitsFml(derived, INST_ID_LENGTH) && ownerOf(derived, t.context.mappings) === owner;
  return usable && !taken(derived) ? derived : generatedId(owner, INST_ID_LENGTH, alias, taken);
}

/** Writes an embedded address to the hub if it is new or changed, and returns its INST_ID. */
export function writeInstitution(t: Inbound, { path }: InstitutionField, written: Map<string, string>): string {
  const [kind, owner] = ['partnerInstitution', t.partner.hubCode] as const;
  const whole = t.from.all(`${path}.`).map(({ name, value }) => [name.slice(path.length + 1), asText(value)] as const);
  if (!t.from.peek(`${path}.organisation.name`))
    throw new Refusal('FIELD_MISSING', `${path}.organisation.name ${MISSING}`);
  const digest = digestOfValues(whole);
  const given = t.id(`${path}.organisationId`);
  // Under one INST_ID, a request's second address would replace its first.
  const organisationId = given && (written.get(given) ?? digest) === digest ? given : undefined;
  if (organisationId) written.set(organisationId, digest);
  const alias = organisationId ?? `#${digest}`;
  const known = t.facts.directoryRowByAlias(kind, owner, alias);
  const id = known?.id ?? newInstitutionId(t, alias, organisationId);
  const [fields, additions]: [FieldsInWork, Additions] = [{}, new Additions()];
  t.carry(tables.get(path) ?? [], 'NEW_ADD', fields, additions);
  const standIns = addStandIns(fields, path === LABORATORY.path ? 'LAB' : 'FIN', additions);
  const before = (known ?? t.facts.directoryRow(kind, owner, id))?.detail;
  const isTooOld = isNewerWithoutFields(before, t.version);
  const { fact, overtaken } = merge(before, { fields, version: t.version, replaces: everything });
  if (!isTooOld) t.facts.putDirectoryRow({ kind, owner, id, alias, detail: fact });
  const values = { digest: digestOfFields(fields), whole: digest };
  const isNews = !overtaken && !isTooOld && !knows(t, addressAt('hub', id), values);
  const rest = t.from.takeRest(isNews ? 'text' : 'dropped', `${path}.`);
  if (overtaken) rewritePartnerInstitution(t, id);
  if (!isNews) return id;
  const isGenerated = id !== owner + withoutIon(given ?? '', t.partner);
  if (isGenerated) {
    additions.changed.push({ field: `${path}.organisationId`, how: 'does not fit INST_ID, which was generated' });
  }
  t.toHub('NEW_ADD', { INST_ID: id, ...fields });
  tellHub(t, addressAt('hub', id), values);
  t.additions.changed.push(...additions.changed);
  if (isGenerated || [additions.text, rest, standIns].some(({ length }) => length > 0)) {
    const lines = whole.map(([name, value]) => `${name}: ${value}`);
    t.additions.text = [...t.additions.text, `The address of ${id} in full:`, ...lines];
  }
  return id;
}
