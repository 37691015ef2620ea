import type { Fields, FieldsInWork } from '../../emdis';
import type { MessageDraft } from '../../match-connect/messages';
import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import type { Translation } from '../core/translation';
import { fieldsOfNotice, hubDonorOf, storedDonor } from '../directory/donor-facts';
import { changeReservation, ENDED_SINCE, hasEnded, pairOf } from '../directory/reservations';
import { donorAt, knownTo, startTelling } from '../directory/told';
import type { Correlation } from '../facts/records';
import type { Version } from '../facts/version';
import { refuseGaps } from '../fields/carry';
import { remark, yesNo } from '../fields/codecs';
import { dateTime, dayAsWritten, midnightOf } from '../fields/dates';
import { watched } from '../fields/donor-table';
import { wrongNomenclature } from '../fields/hla';
import { pair, REQUIRED } from '../fields/pairing';
import { asText } from '../fields/field-account';
import { OVERTAKEN, Refusal } from '../fields/stops';
import { requestOfPartnerMessage } from '../flows/find-inbound';
import { requestOfHubMessage } from '../flows/find-outbound';
import { holdIncomplete } from '../flows/follow-up';
import type { FollowUpDefinition, RequestDefinition } from '../flows/definition';
import { requireDonorSide, resultFromHub, resultFromPartner, type ResultOptions } from '../flows/result';
import { learnHubDonor, reportChange } from '../parties/hub-donor';
import { buildDonorBlock, confirmationOf, reportDonor } from '../parties/hub-donor-block';
import { writePartnerDonor } from '../parties/partner-donor-block';
import { EXPIRY } from './common';

export const RESERVATION_REQUEST: RequestDefinition<'reservationRequest'> = {
  emdis: 'RSV_REQ',
  connect: 'reservationRequest',
  kind: 'reservation',
  table: [EXPIRY, remark()],
};

const ANSWER = [pair('CONFIRM', 'confirmed', yesNo, REQUIRED), pair('EXPI_DATE', 'expirationDate', dateTime)];

export const RESERVATION_RESPONSE: FollowUpDefinition<'reservationResponse'> = {
  emdis: 'RSV_RES',
  connect: 'reservationResponse',
  kinds: ['reservation'],
  sender: 'donor side',
  closes: 'answered',
  isResult: true,
  table: [...ANSWER, remark()],
};

/** The hub confirms a reservation. One that has been ended since it said so is not announced. */
export function confirmReservation(t: Outbound, request: Correlation, until?: string, version = t.version): void {
  const stored = hubDonorOf(t, request).detail.fields;
  const endDate = stored?.D_STATUS === 'RS' ? stored.D_STAT_END_DATE : undefined;
  changeReservation(t, request, 'confirmed', { request, until, endDate, version });
  if (hasEnded(t, request)) throw new Refusal(OVERTAKEN, ENDED_SINCE);
}

function answerOf(t: Outbound, request: Correlation, confirmed: boolean): ResultOptions['answer'] {
  if (!confirmed) changeReservation(t, request, 'declined', { request });
  const take = (version: Version): void => {
    if (confirmed) confirmReservation(t, request, t.statement.fields.EXPI_DATE, version);
  };
  return { confirmed, take };
}

export function reservationResponseFromHub(t: Outbound): void {
  const request = requestOfHubMessage(t);
  const { CONFIRM } = t.statement.fields;
  const implied = CONFIRM === 'Y' ? fieldsOfNotice(t.statement.fields) : {};
  resultFromHub(t, RESERVATION_RESPONSE, request, { implied, answer: answerOf(t, request, CONFIRM === 'Y') });
}

/** NO_RES for RSV_REQ: Match-Connect says no with a reservation response. */
export function declineReservation(t: Outbound, request: Correlation): void {
  t.from.take('REQ_TYPE');
  t.additions.remarkWords.push(`REASON: ${t.need('REASON')}`);
  const definition = { ...RESERVATION_RESPONSE, closes: 'rejected' as const, table: [remark()] };
  resultFromHub(t, definition, request, { message: { confirmed: false }, answer: answerOf(t, request, false) });
}

/** Whether the pair has a reservation, or a new end of one, that no reservation response has told the partner. */
export function isUnannounced(t: Translation, request: Correlation, until: string | undefined): boolean {
  const { reservation } = pairOf(t, request);
  if (!reservation || hasEnded(t, request) || storedDonor(t, request).D_STATUS !== 'RS') return false;
  const known = knownTo(t, donorAt('connect', request));
  if (known?.confirmed !== confirmationOf(reservation).confirmed) return true;
  return until !== undefined && ![known?.until, known?.endDate].includes(until);
}

/** Tells the partner of a reservation that it did not ask for, or of its new end. */
export function announceReservation(t: Outbound, request: Correlation, until: string | undefined): void {
  const donor = storedDonor(t, request);
  refuseGaps(wrongNomenclature(donor));
  confirmReservation(t, request, until);
  const block = buildDonorBlock(t, request, donor, 'reservationResponse');
  if (block.gaps.length > 0) {
    t.tellsAsText = [startTelling(t, donorAt('connect', request), watched(t.statement.fields))];
    return holdIncomplete(t, request, block.gaps, ['The donor is reserved for this patient.']);
  }
  const afterDelivery = reportDonor(t, request, block, true);
  const expirationDate = until && midnightOf(until);
  const message: MessageDraft = { ...t.citation(), confirmed: true, expirationDate, donor: block.json };
  t.carry([remark()], 'reservationResponse', message);
  t.post('reservationResponse', message, {
    ...t.afterDelivery(),
    ...afterDelivery,
    reservation: { does: 'confirm', version: t.version },
  });
}

/** RSV_NOT: a cord unit is reserved because it was asked for. */
export function reservationNoticeFromHub(t: Outbound): void {
  const request = requestOfHubMessage(t);
  requireDonorSide(RESERVATION_RESPONSE, request, 'hub');
  const until = t.need('EXPI_DATE');
  const [directoryRow, fields] = [hubDonorOf(t, request), fieldsOfNotice(t.statement.fields)];
  learnHubDonor(t, directoryRow, { fields, version: t.version }, { patient: request.patient, request, tellsOwn: true });
  confirmReservation(t, request, until);
  if (!isUnannounced(t, request, until)) return void t.from.take('EXPI_DATE', 'remembered');
  reportChange(t, directoryRow, request.patient, fields);
  announceReservation(t, request, until);
}

/** Takes a partner's answer, and writes its donor. A no ends only a reservation that this same request caused. */
function writeAnsweredDonor(t: Inbound, request: Correlation, answer: Fields, reservedUntil?: string): void {
  if (answer.CONFIRM === 'N') changeReservation(t, request, 'declined', { request });
  const afterwards = (): void => {
    const endDate =
      t.from.peek('donor.status') === 'RS' ? dayAsWritten(asText(t.from.peek('donor.statusEndDate') ?? '')) : undefined;
    if (answer.CONFIRM === 'Y')
      changeReservation(t, request, 'confirmed', { request, until: answer.EXPI_DATE, endDate });
  };
  writePartnerDonor(t, request, { afterwards, reservedUntil });
}

/** Writes the donor of a reservation response or a cord report, for which EMDIS has no RSV_RES. */
export function donorWithAnswer(t: Inbound, request: Correlation): void {
  requireDonorSide(RESERVATION_RESPONSE, request, 'partner');
  const answer: FieldsInWork = {};
  t.carry(ANSWER, 'RSV_RES', answer);
  writeAnsweredDonor(t, request, answer, answer.CONFIRM === 'Y' ? answer.EXPI_DATE : undefined);
  // Unless the DONOR_CB says just the same, the answer goes as text too.
  const donor = t.statements.find(({ type }) => type === 'DONOR_CB')?.fields;
  if (answer.CONFIRM !== 'Y' || donor?.D_STATUS !== 'RS') t.from.untake('confirmed');
  if (answer.EXPI_DATE !== donor?.D_STAT_END_DATE) t.from.untake('expirationDate');
}

export function reservationResponseFromPartner(t: Inbound): void {
  const request = requestOfPartnerMessage(t);
  if (request.kind !== 'reservation') return donorWithAnswer(t, request);
  const answer = resultFromPartner(t, RESERVATION_RESPONSE, request);
  if (answer) writeAnsweredDonor(t, request, answer);
}
