import type { JsonObject } from '../../common/json';
import type { Fields } from '../../emdis';
import { requestOfPartnerMessage } from '../correlation/find-inbound';
import { requestOfHubMessage } from '../correlation/find-outbound';
import type { Correlation } from '../facts/records';
import { refuseGaps } from '../fields/carry';
import { remark, yesNo } from '../fields/codecs';
import { dateTime, dayAsWritten, midnightOf } from '../fields/dates';
import { wrongNomenclature } from '../fields/hla';
import { pair, REQUIRED } from '../fields/pairing';
import { asText } from '../fields/reading';
import { holdIncomplete } from '../flows/follow-up';
import type { FollowUpForm, RequestForm } from '../flows/form';
import { requireDonorSide, resultFromHub, resultFromPartner } from '../flows/result';
import type { Inbound } from '../inbound';
import type { Outbound } from '../outbound';
import { reportResultChange } from '../parties/donor-changes';
import { overlay } from '../parties/donor-table';
import { buildDonorBlock, reportDonor, storeDonor, storedDonor } from '../parties/hub-donor-block';
import { confirmReservation, pairOf, reservationOf, setReleased, updatePair } from '../parties/pairs';
import { writePartnerDonor } from '../parties/partner-donor-block';
import type { Translation } from '../translation';
import { EXPIRY } from './common';

export const RESERVATION_REQUEST: RequestForm = {
  emdis: 'RSV_REQ',
  connect: 'reservationRequest',
  kind: 'reservation',
  table: [EXPIRY, remark()],
};

const ANSWER = [pair('CONFIRM', 'confirmed', yesNo, REQUIRED), pair('EXPI_DATE', 'expirationDate', dateTime)];

export const RESERVATION_RESPONSE: FollowUpForm = {
  emdis: 'RSV_RES',
  connect: 'reservationResponse',
  kinds: ['reservation'],
  sender: 'donor side',
  closes: 'answered',
  isResult: true,
  table: [...ANSWER, remark()],
};

/** A no ends only a reservation that was confirmed for this same request. */
function recordAnswer(t: Translation, request: Correlation, answer: Fields, endDate?: string): void {
  if (answer.CONFIRM === 'Y') confirmReservation(t, request, { until: answer.EXPI_DATE ?? endDate, endDate });
  if (answer.CONFIRM === 'N' && reservationOf(t, request)?.requests.includes(request.id)) setReleased(t, request, true);
}

function statusEndOf(t: Inbound): string | undefined {
  return dayAsWritten(asText(t.from.peek('donor.statusEndDate') ?? ''));
}

/** An RS that comes with a no must not be announced as a new reservation straight after it. */
function noteStanding(t: Outbound, request: Correlation, donor: Fields): void {
  if (donor.D_STATUS !== 'RS') return;
  const { requests = [], ...known } = pairOf(t, request).reservation ?? {};
  updatePair(t, request, { reservation: { ...known, requests, endDate: donor.D_STAT_END_DATE } });
}

export function reservationResponseFromHub(t: Outbound): void {
  const request = requestOfHubMessage(t);
  const { CONFIRM, EXPI_DATE } = t.statement.fields;
  const implied: Fields = CONFIRM === 'Y' ? { D_STATUS: 'RS', ...(EXPI_DATE && { D_STAT_END_DATE: EXPI_DATE }) } : {};
  const donor = resultFromHub(t, RESERVATION_RESPONSE, request, {}, implied);
  if (!donor) return;
  recordAnswer(t, request, t.statement.fields, donor.D_STAT_END_DATE);
  noteStanding(t, request, donor);
}

/** NO_RES for RSV_REQ: Match-Connect says no with a reservation response. */
export function declineReservation(t: Outbound, request: Correlation): void {
  t.from.take('REQ_TYPE');
  t.said.asides.push(`REASON: ${t.need('REASON')}`);
  const form = { ...RESERVATION_RESPONSE, closes: 'rejected' as const, table: [remark()] };
  const donor = resultFromHub(t, form, request, { confirmed: false });
  if (!donor) return;
  recordAnswer(t, request, { CONFIRM: 'N' });
  noteStanding(t, request, donor);
}

/** Tells the partner of a reservation that it did not ask for, or of its new end. False if that went only as text. */
export function announceReservation(
  t: Outbound,
  request: Correlation,
  donor: Fields,
  until: string | undefined,
): boolean {
  refuseGaps(wrongNomenclature(donor));
  const block = buildDonorBlock(t, request, donor, 'reservationResponse');
  if (block.gaps.length > 0) {
    holdIncomplete(t, request, block.gaps, ['The donor is reserved for this patient.']);
    return false;
  }
  reportDonor(t, request, block);
  const expirationDate = until && midnightOf(until);
  const message: JsonObject = { ...t.citation(), confirmed: true, expirationDate, donor: block.json };
  t.carry([remark()], 'reservationResponse', message);
  t.post('reservationResponse', message, t.sequel());
  confirmReservation(t, request, { until, endDate: donor.D_STAT_END_DATE });
  return true;
}

/** RSV_NOT: a cord unit is reserved because it was asked for. */
export function reservationNoticeFromHub(t: Outbound): void {
  const request = requestOfHubMessage(t);
  requireDonorSide(RESERVATION_RESPONSE, request, 'hub');
  const until = t.need('EXPI_DATE');
  if (reservationOf(t, request)?.until === until) return void t.from.take('EXPI_DATE', 'remembered');
  const reserved = { D_STATUS: 'RS', D_STAT_END_DATE: until };
  const donor = overlay(storedDonor(t, request), reserved);
  reportResultChange(t, request, reserved);
  if (announceReservation(t, request, donor, until)) storeDonor(t, request, donor);
}

/** Writes the donor of a reservation response or a cord report, for which EMDIS has no RSV_RES. Returns the answer. */
export function donorWithAnswer(t: Inbound, request: Correlation): Fields {
  requireDonorSide(RESERVATION_RESPONSE, request, 'partner');
  const answer: Record<string, string> = {};
  t.carry(ANSWER, 'RSV_RES', answer);
  recordAnswer(t, request, answer, statusEndOf(t));
  writePartnerDonor(t, request, {}, answer.CONFIRM === 'Y' ? answer.EXPI_DATE : undefined);
  // Unless the DONOR_CB says just the same, the answer goes as text too.
  const donor = t.statements.find(({ type }) => type === 'DONOR_CB')?.fields;
  if (answer.CONFIRM !== 'Y' || donor?.D_STATUS !== 'RS') t.from.untake('confirmed');
  if (answer.EXPI_DATE !== donor?.D_STAT_END_DATE) t.from.untake('expirationDate');
  return answer;
}

export function reservationResponseFromPartner(t: Inbound): void {
  const request = requestOfPartnerMessage(t);
  if (request.kind !== 'reservation') return void donorWithAnswer(t, request);
  const answer = resultFromPartner(t, RESERVATION_RESPONSE, request);
  if (!answer) return;
  recordAnswer(t, request, answer, statusEndOf(t));
  writePartnerDonor(t, request);
}
