import type { JsonObject } from '../../common/json';
import type { ConnectType } from '../../config/profile';
import { ADDRESSING, type Fields } from '../../emdis';
import type { Correlation } from '../facts/records';
import { carryOut, type Gap } from '../fields/carry';
import { missingLoci, wrongNomenclature } from '../fields/hla';
import { Said } from '../fields/pairing';
import { Reading } from '../fields/reading';
import { digestOf } from '../ids';
import { IDS, type Outbound } from '../outbound';
import type { Translation } from '../translation';
import { DONOR_BLOCKS, only, watched } from './donor-table';
import { pairOf, updatePair } from './pairs';

const NOT_ABOUT_THE_DONOR = new Set([...ADDRESSING, ...IDS, 'GRID', 'D_TYPE']);

/** What a DONOR_CB says about the donor itself. It replaces all that was known, save a cord's collection date. */
export function donorFieldsOf(update: Fields, stored: Fields = {}): Fields {
  const fields = {
    ...only(stored, (name) => name === 'CB_COLL_DATE'),
    ...only(update, (name) => !NOT_ABOUT_THE_DONOR.has(name)),
  };
  return fields.D_STATUS === 'RE' ? { ...fields, D_STATUS: 'RS' } : fields;
}

/** The hub's donor as stored, with RS and OP as they hold for this request's patient. */
export function storedDonor(t: Translation, request: Correlation): Fields {
  const { fields = {}, statusFor } = t.facts.listing('donor', t.local.hubCode, request.donor)?.detail ?? {};
  if (statusFor === request.patient || !['RS', 'OP'].includes(fields.D_STATUS ?? '')) return fields;
  const takenByAnother = fields.D_STATUS === 'RS' && statusFor !== undefined;
  const { reported, reservation } = pairOf(t, request);
  const ours = !takenByAnother && reported?.D_STATUS === 'RS' && !reservation?.released;
  return { ...fields, D_STATUS: ours ? 'RS' : 'OP' };
}

/** Stores what a message other than DONOR_CB has said about the hub's donor. */
export function storeDonor(t: Translation, request: Correlation, fields: Fields): void {
  const listing = t.facts.listing('donor', t.local.hubCode, request.donor);
  if (listing) t.facts.list({ ...listing, detail: { ...listing.detail, fields, statusFor: request.patient } });
}

export interface DonorBlock {
  fields: Fields;
  json: JsonObject;
  gaps: Gap[];
  from: Reading<string>;
  said: Said;
}

/** Builds the block without any effect, so that a caller can try one set of fields after another. */
export function buildDonorBlock(
  t: Outbound,
  request: Correlation,
  fields: Fields,
  type: ConnectType,
  nomenclature?: string,
): DonorBlock {
  const { donorType, connectDonorId, wmdaId } = request.detail;
  const json: JsonObject = { [donorType === 'cbu' ? 'cordId' : 'grid']: connectDonorId };
  const [from, said] = [Reading.of(fields), new Said()];
  const unfilled = carryOut(DONOR_BLOCKS[donorType], from, { donor: json }, t.rules(type), t.place('DONOR_CB', said));
  const carried = new Set(from.named('carried'));
  const gaps = [
    ...unfilled,
    ...missingLoci(
      'D_',
      only(fields, (name) => carried.has(name)),
    ),
    ...wrongNomenclature(fields, nomenclature),
  ];
  if (donorType === 'cbu' && !t.profile.cordUnits) {
    gaps.push({ name: 'D_ID', cause: `is a cord unit, for which profile ${t.profile.name} has no block` });
  }
  if (fields.D_STATUS === 'RS') {
    if (!t.rules(type).of('donor.reservedPatientWmdaId').absent) json.reservedPatientWmdaId = wmdaId;
    else json.reservedPatientId = t.facts.listing('partnerPatient', request.partner, request.patient)?.detail.patientId;
  }
  from.take('HLA_NOM_VER');
  return { fields, json, gaps, from, said };
}

/** Counts a block as sent. What it has no place for goes as text, unless the partner has had just that. */
export function reportDonor(t: Outbound, request: Correlation, block: DonorBlock): void {
  t.said.asides.push(...block.said.asides);
  t.said.changed.push(...block.said.changed);
  // What the statement itself says and the block has no place for goes as text with the statement.
  const own = Object.keys(t.statement.fields).filter((name) => t.statement.fields[name] === block.fields[name]);
  t.from.settle(
    block.from.named('carried').filter((name) => own.includes(name)),
    'carried',
  );
  const rest = block.from.rest().map(({ name, value }) => [name, `${name}: ${value}`] as const);
  const extras = digestOf(rest.map(([, line]) => line).sort());
  if (extras !== pairOf(t, request).extras) {
    t.said.text.push(...rest.filter(([name]) => !own.includes(name)).map(([, line]) => line));
  } else if (t.type === 'DONOR_CB') t.from.settle(own, 'remembered');
  updatePair(t, request, { reported: watched(block.fields), extras });
}
