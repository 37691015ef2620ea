import { isObject, type JsonObject } from '../../common/json';
import { ADDRESSING } from '../../emdis';
import { listingKey } from '../facts/facts';
import { carryOut, type Gap, MISSING, refuseGaps } from '../fields/carry';
import { coded, country, exact, prose } from '../fields/codecs';
import { changed, pair, type Pairing, REQUIRED, Said, under } from '../fields/pairing';
import { asText, Reading } from '../fields/reading';
import { connectIdOf, digestOfValues, fitsFml, generatedId, ownerOf, withoutIon } from '../ids';
import type { Inbound } from '../inbound';
import type { Outbound } from '../outbound';
import { Refusal } from '../stops';

/** Where a request names an institution. */
export interface InstitutionField {
  field: string;
  path: string;
}

export const PAYER: InstitutionField = { field: 'INST_PAY', path: 'institutionPaying' };
export const LABORATORY: InstitutionField = { field: 'INST_SMP_SENT', path: 'institutionToSendSampleTo' };
const INST_ID_LENGTH = 10;

/** The contact person's, or inbound the organisation's if there is only that. */
function contact(field: string, key: string, options = {}): Pairing {
  return {
    ...pair(field, `contactPerson.${key}`, exact, options),
    paths: [`contactPerson.${key}`, `organisation.${key}`],
    toFml: ([own, general], site) => {
      if (own !== undefined && general !== undefined && own !== general) changed(site, 'is one of two');
      const value = own ?? general;
      return [value === undefined ? value : exact.toFml(value, site)];
    },
  };
}

export const ADDRESS: Pairing[] = [
  pair('ADDR_1', 'organisation.name', prose, REQUIRED),
  pair('ADDR_2', 'organisation.addressLine1', prose),
  pair('ADDR_3', 'organisation.addressLine2', prose),
  pair('ZIP', 'organisation.postalCode', exact, REQUIRED),
  pair('CITY', 'organisation.city', prose, REQUIRED),
  pair('COUNTRY', 'organisation.country', country, REQUIRED),
  pair('INST_TYPE', 'organisation.type', coded('institutionType'), REQUIRED),
  pair('PERSON', 'contactPerson.name', prose),
  contact('PHONE', 'phone', REQUIRED),
  contact('FAX', 'fax'),
  contact('EMAIL', 'email'),
];

const tables = new Map([PAYER, LABORATORY].map(({ path }) => [path, under(path, ADDRESS)]));

function carryAddress(t: Outbound, from: Reading<string>, path: string, said: Said): [JsonObject, Gap[]] {
  const message: JsonObject = {};
  const gaps = carryOut(tables.get(path) ?? [], from, message, t.rules('sampleRequest'), t.place('NEW_ADD', said));
  const { organisation, contactPerson } = (isObject(message[path]) ? message[path] : {}) as Record<string, JsonObject>;
  // Match-Connect requires a first address line and a contact's name.
  if (organisation && !organisation.addressLine1) {
    Object.assign(organisation, {
      addressLine1: organisation.addressLine2 ?? organisation.name,
      addressLine2: undefined,
    });
    said.changed.push({ field: 'ADDR_2', how: 'defaulted' });
  }
  if (contactPerson && !contactPerson.name) {
    contactPerson.name = organisation?.name;
    said.changed.push({ field: 'PERSON', how: 'defaulted' });
  }
  return [{ organisation, contactPerson }, gaps];
}

/** NEW_ADD. It is checked now, so that the hub hears of a fault before any request depends on it. */
export function rememberInstitution(t: Outbound): void {
  t.need('INST_ID');
  refuseGaps(carryAddress(t, Reading.of(t.statement.fields), PAYER.path, t.said)[1]);
  listInstitution(t);
}

export function listInstitution(t: Outbound): void {
  const [kind, owner, id] = ['hubInstitution', t.local.hubCode, t.need('INST_ID')] as const;
  const length = t.rules('sampleRequest').of(`${PAYER.path}.organisationId`).length;
  const organisationId = t.facts.listing(kind, owner, id)?.detail.organisationId ?? connectIdOf(id, length, t.local);
  const fields = Object.entries(t.statement.fields).filter(
    ([name]) => ![...ADDRESSING, 'INST_ID', 'ACK_ID'].includes(name),
  );
  t.facts.list({ kind, owner, id, detail: { fields: Object.fromEntries(fields), organisationId } });
}

export function embedInstitution(t: Outbound, { field, path }: InstitutionField): JsonObject {
  const [kind, owner, id] = ['hubInstitution', t.local.hubCode, t.need(field)] as const;
  const { detail } =
    t.facts.listing(kind, owner, id) ??
    t.waitFor(
      listingKey(kind, owner, id),
      'INSTITUTION_UNKNOWN',
      `${field} is unknown: no NEW_ADD has come for it`,
      'refuse',
    );
  const [from, said] = [Reading.of(detail.fields), new Said()];
  const [address, gaps] = carryAddress(t, from, path, said);
  refuseGaps(gaps.map(({ name, cause }) => ({ name: `${field}: its ${name}`, cause })));
  t.said.text.push(...[...from.takeRest('text'), ...said.text].map((line) => `${field} ${id}, ${line}`));
  return { organisationId: detail.organisationId, ...address };
}

function newInstitutionId(t: Inbound, alias: string, organisationId: string | undefined): string {
  const owner = t.partner.hubCode;
  const taken = (id: string): boolean => t.facts.listing('partnerInstitution', owner, id)?.alias !== undefined;
  const derived = owner + withoutIon(organisationId ?? '', t.partner);
  const usable = derived !== owner && fitsFml(derived, INST_ID_LENGTH) && ownerOf(derived, t.scene.mappings) === owner;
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
  const known = t.facts.listingByAlias(kind, owner, alias);
  const id = known?.id ?? newInstitutionId(t, alias, organisationId);
  t.remembered.institutions = [...(t.remembered.institutions ?? []), id];

  const [fields, said]: [Record<string, string>, Said] = [{ INST_ID: id }, new Said()];
  const gaps = t.carry(tables.get(path) ?? [], 'NEW_ADD', fields, said);
  const isNews = known?.detail.digest !== digest;
  const rest = t.from.takeRest(isNews ? 'text' : 'dropped', `${path}.`);
  if (!isNews) return id;
  if (id !== owner + withoutIon(given ?? '', t.partner)) {
    said.changed.push({ field: `${path}.organisationId`, how: 'does not fit INST_ID, which was generated' });
  }
  t.facts.list({ kind, owner, id, alias, detail: { digest } });
  t.toHub('NEW_ADD', fields);
  t.said.changed.push(...said.changed);
  const spoiled = said.changed.some(({ how }) => !how.startsWith('respelled'));
  if (spoiled || rest.length > 0 || gaps.length > 0) {
    const lines = whole.map(([name, value]) => `${name}: ${value}`);
    t.said.text = [...t.said.text, `The address of ${id} in full:`, ...lines];
  }
  return id;
}
