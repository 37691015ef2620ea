import { summarise } from '../../common/failure';
import { isObject, type Json } from '../../common/json';
import type { Mappings, Partner } from '../../config/mapping';
import { type FieldName, type Fields, type FieldsInWork, gridChecksumOk, isGrid } from '../../emdis';
import type { Path } from '../../match-connect/messages';
import { readDonor } from '../../match-connect/read-message';
import { carryIn, describeGaps } from '../fields/carry';
import { LOCI } from '../fields/hla';
import type { DonorType } from '../fields/ids';
import { type Pairing, Additions } from '../fields/pairing';
import { asText, FieldAccount } from '../fields/field-account';
import type { Holder } from '../parties/partner-donor-block';
import { isHla, nestHla } from './row-hla';
import { ROW_TABLES } from './row-table';

/** A row as DONOR_CB's fields, without the ids that only the directory can give. */
export interface Match {
  connectId: string;
  fields: Fields;
  holder: Holder;
  additions: Additions;
  /** The names of the values that DONOR_CB has no place for. */
  dropped: string[];
}

const ID_KEYS: Record<DonorType, string[]> = { adult: ['grid'], cbu: ['cordid', 'cbuid', 'donorid'] };
const REQUIRED: FieldName[] = ['D_BIRTH_DATE', 'DON_POOL'];

const LONGEST_CORD_ID = 100;

/** Whose row it is and whom it is about, at little cost, since most rows of a long list go no further. */
export function identify(row: Json, source: DonorType): { ion?: number; id?: string } {
  const found = new Map<string, string>();
  for (const key in isObject(row) ? row : {}) {
    const value = (row as Record<string, Json>)[key];
    if (typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint')
      found.set(key.toLowerCase(), String(value).trim());
  }
  const ion = found.get('donorregistryion') ?? '';
  const id = ID_KEYS[source].map((key) => found.get(key)).find(Boolean);
  return { ion: /^\d{1,4}$/.test(ion) ? Number(ion) : undefined, id: source === 'adult' ? id?.toUpperCase() : id };
}

function idFault(id: string, source: DonorType, { strictGridChecksum }: Partner): string | undefined {
  if (source === 'cbu') return id.length > LONGEST_CORD_ID || /\p{Cc}/u.test(id) ? 'cordId is not an id' : undefined;
  if (!isGrid(id)) return 'grid is not a GRID of 19 characters';
  return strictGridChecksum && !gridChecksumOk(id) ? 'grid has wrong check digits' : undefined;
}

const keyed = (table: Pairing[]): { pairing: Pairing; keys: string[] }[] =>
  table.map((pairing) => ({ pairing, keys: pairing.paths.map((path) => path.toLowerCase()) }));
const KEYED = { adult: keyed(ROW_TABLES.adult), cbu: keyed(ROW_TABLES.cbu) };
const PATHS = new Set([...KEYED.adult, ...KEYED.cbu].flatMap(({ keys }) => keys));

/** A row fills few of the table's lines, and passing over the others costs more than carrying those. */
function linesFor(source: DonorType, values: ReadonlyMap<string, unknown>): Pairing[] {
  const lines: Pairing[] = [];
  for (const { pairing, keys } of KEYED[source]) {
    if (pairing.fields.some((name) => REQUIRED.includes(name)) || keys.some((key) => values.has(key)))
      lines.push(pairing);
  }
  return lines;
}

const EMDIS_LOCUS = new RegExp(`^donor\\.hla($|\\.(${LOCI.map(({ key }) => key).join('|')})(\\.|$))`, 'i');
const bare = (text: string): string => text.replaceAll('donor.', '');

function read(row: Json, id: string, source: DonorType, partner: Partner, mappings: Mappings): Match | string {
  const { values, ambiguous } = readDonor(row, mappings.profiles);
  const twice = ambiguous.find((name) => !isHla(name));
  if (twice) return `${bare(twice).slice(0, 60)} is given twice, with different values`;
  if (![...values.keys()].some(isHla)) return 'hla is missing';
  const additions = new Additions();
  nestHla(values, ambiguous, mappings.profile, additions);
  const from = new FieldAccount(values);
  const fields: FieldsInWork = { D_TYPE: source === 'cbu' ? 'C' : 'D', HLA_NOM_VER: '3' };
  const messageContext = { profile: mappings.profile, partner, messageIds: {}, additions, type: 'DONOR_CB' } as const;
  const gaps = carryIn(linesFor(source, values), from, fields, messageContext);
  if (gaps.length > 0) return bare(describeGaps(gaps));

  const text = (path: Path): string | undefined => {
    const value = from.take(path);
    return value === undefined || typeof value === 'object' ? undefined : String(value);
  };
  const holder = { wmdaId: text('donor.reservedPatientWmdaId'), patientId: text('donor.reservedPatientId') };
  for (const key of ID_KEYS[source]) if (text(`donor.${key}` as Path)) break;
  // Without its status, the hub would get a false picture of the donor.
  if (from.rest().some(({ name }) => name.toLowerCase() === 'donor.status')) return 'status has no form in EMDIS';
  for (const { name, value } of from.rest().filter((one) => EMDIS_LOCUS.test(one.name))) {
    additions.text.push(`${bare(name)} has no form in EMDIS: ${asText(from.take(name, 'text') ?? value)}`);
    additions.changed.push({ field: name, how: 'went as text' });
  }
  const dropped = from.rest().map(({ name }) => name);
  for (const name of dropped)
    if (PATHS.has(name.toLowerCase())) additions.text.push(`${name} does not fit EMDIS, and is left out.`);
  if (source === 'adult' && !gridChecksumOk(id))
    additions.changed.push({ field: 'grid', how: 'has wrong check digits' });
  return { connectId: id, fields, holder, additions, dropped };
}

/** The row as a match, or the reason why it cannot be one. The reason names fields and quotes no value. */
export function readRow(
  row: Json,
  id: string | undefined,
  source: DonorType,
  partner: Partner,
  mappings: Mappings,
): Match | string {
  if (!id) return `${source === 'cbu' ? 'cordId' : 'grid'} is missing`;
  try {
    return idFault(id, source, partner) ?? read(row, id, source, partner, mappings);
  } catch (error) {
    return summarise(error).cause;
  }
}
