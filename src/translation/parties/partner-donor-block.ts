import { type Fields, fieldsOf } from '../../emdis';
import type { Correlation } from '../facts/records';
import { describeGaps, MISSING } from '../fields/carry';
import { Said } from '../fields/pairing';
import { digestOf } from '../ids';
import { DONOR_IDS, type Inbound } from '../inbound';
import type { Translation } from '../translation';
import { DONOR_BLOCKS, fieldsIn, only } from './donor-table';
import { isReserved, pairOf, updatePair } from './pairs';

/** Whom a reserved donor's record names. */
export interface Holder {
  wmdaId?: string;
  patientId?: string;
}

/** RS in Match-Connect is RS or OP in EMDIS, depending on whom the donor is reserved for. */
export function reservedStatus(
  t: Translation,
  pair: { patient: string; donor: string },
  { wmdaId, patientId }: Holder,
  requestedAs?: number,
): 'RS' | 'OP' {
  const patient = t.facts.listing('hubPatient', t.local.hubCode, pair.patient)?.detail;
  const wmdaIds = [requestedAs, patient?.wmdaId, ...(patient?.formerWmdaIds ?? [])];
  if (wmdaId) return wmdaIds.includes(Number(wmdaId)) ? 'RS' : 'OP';
  if (patientId) return [patient?.patientId, pair.patient].includes(patientId) ? 'RS' : 'OP';
  return isReserved(t, pair) ? 'RS' : 'OP';
}

/** Writes the donor block of a partner's result as DONOR_CB; as text if that would lack a required field. */
export function writePartnerDonor(t: Inbound, request: Correlation, given: Fields = {}, reservedUntil?: string): void {
  const { donorType } = request.detail;
  // DONOR_CB has no field for a cord's collection date.
  const table = DONOR_BLOCKS[donorType].filter(({ fields }) => fields[0] !== 'CB_COLL_DATE');
  const listing = t.facts.listing('donor', t.partner.hubCode, request.donor);
  const required = [...(fieldsOf('DONOR_CB') ?? [])].filter(([name, field]) => field.required && !name.endsWith('_ID'));
  const rules = t.rules(t.type);
  const carriable = fieldsIn(table.filter(({ paths: [path = ''] }) => !rules.of(path).absent)).filter(
    (name) => !required.some(([other]) => other === name),
  );
  // An absent field deletes the hub's value, so what the block cannot carry is written again.
  const fields = {
    ...only(listing?.detail.fields ?? {}, (name) => !carriable.includes(name)),
    HLA_NOM_VER: '3',
    ...given,
  };
  const [donor, said]: [Record<string, string>, Said] = [
    { ...fields, D_TYPE: donorType === 'cbu' ? 'C' : 'D' },
    new Said(),
  ];
  t.carry(table, 'DONOR_CB', donor, said);
  if (donor.D_STATUS === 'RS') {
    const holder = { wmdaId: t.id('donor.reservedPatientWmdaId'), patientId: t.id('donor.reservedPatientId') };
    donor.D_STATUS = reservedStatus(t, request, holder, request.detail.wmdaId);
  }
  if (donor.D_STATUS === 'RS' && reservedUntil) donor.D_STAT_END_DATE ??= reservedUntil;

  const gaps = required.filter(([name]) => !donor[name]).map(([name]) => ({ name, cause: MISSING }));
  if (t.from.all('donor.hla.').length === 0) gaps.push({ name: 'donor.hla', cause: MISSING });
  if (gaps.length > 0) {
    t.notes.push(`The donor went as text, not as DONOR_CB: ${describeGaps(gaps)}`);
    const values = t.from
      .all('donor.')
      .filter(({ name }) => !DONOR_IDS.some((id) => id.toLowerCase() === name.toLowerCase()));
    for (const { name } of values) t.from.untake(name);
    return;
  }
  const rest = t.from.rest('donor.').map(({ name }) => name);
  const lines = [...said.text, ...said.asides, ...t.from.takeRest('text', 'donor.')];
  const extras = digestOf(lines.toSorted());
  if (lines.length > 0 && extras === pairOf(t, request).extras) for (const name of rest) t.from.take(name, 'dropped');
  else t.said.text = [...t.said.text, ...lines];
  if (lines.length > 0 || pairOf(t, request).extras) updatePair(t, request, { extras });
  t.said.changed.push(...said.changed);
  const latest = { fields: donor, statusFor: request.patient, fromList: undefined };
  if (listing) t.facts.list({ ...listing, detail: { ...listing.detail, ...latest } });
  t.toHub('DONOR_CB', donor);
}
