import type { MessageDraft } from '../../match-connect/messages';
import type { Outbound } from '../core/outbound';
import {
  carryPatient,
  hubPatientOf,
  learnHubPatient,
  updateHubPatient,
  updatePartnerOfPatient,
} from '../directory/hub-patient';
import { requestsOnEmdis } from '../directory/on-emdis';
import { closeRequest, madeAfter, requestsOfPatient } from '../directory/requests';
import { causesOf, changeReservation, reservationOf } from '../directory/reservations';
import { startMissingSearches, wantedFromStatus, wantedFromUpdate } from '../directory/wanted-searches';
import { isSearching, type Merged, mergeStatus } from '../facts/merge';
import { type Correlation, isOpen } from '../facts/records';
import { HUB_REQUESTS } from '../facts/request-kinds';
import { refuseGaps } from '../fields/carry';
import { remark } from '../fields/codecs';
import { missingLoci, wrongNomenclature } from '../fields/hla';
import { pair } from '../fields/pairing';
import { Refusal } from '../fields/stops';
import { awaitPost } from '../flows/find-outbound';
import { awaitAccepted, awaitHeldUpdate, bringToWmda, deniedPatient } from '../parties/registration';
import { tellPartners } from '../parties/tell-patient';
import { postCancellation, postRelease, stoppedRequests, withdraw, withdrawHeldPost } from '../parties/withdraw';
import { cancellationReason } from './cancellation';

export function patientFromHub(t: Outbound): void {
  const id = t.need('P_ID');
  const { hubCode } = t.local;
  if (!id.startsWith(hubCode)) throw new Refusal('FIELD_VALUE', `P_ID does not start with the hub code ${hubCode}`);
  refuseGaps([...wrongNomenclature(t.statement.fields), ...missingLoci('P_', t.statement.fields)]);
  t.messageIds = { patient: id };
  const before = hubPatientOf(t, id)?.detail.fields;
  let directoryRow = learnHubPatient(t);
  if (directoryRow.detail.denied) throw deniedPatient(directoryRow.detail.denied);
  wantedFromUpdate(t, directoryRow, before);
  startMissingSearches(t, directoryRow);
  carryPatient(t, t.from, t.partner, t.additions);
  const update = { id: t.context.entry.id, partner: t.partner.hubCode, ackId: t.ackId, onEmdis: t.context.alsoOnEmdis };
  t.ackId = undefined;
  const { unanswered = [] } = directoryRow.detail;
  directoryRow = bringToWmda(t, updateHubPatient(t, directoryRow, { unanswered: [...unanswered, update] }));
  if (directoryRow.detail.registration === 'saving') return;
  tellPartners(t, updateHubPatient(t, directoryRow, { unanswered: undefined }), [...unanswered, update]);
}

const STOP_REASON = [pair('REASON_CHNG', 'reason', cancellationReason), remark()];

/** STP ends what the patient has with this partner. A donor in work-up is left alone. */
function stop(t: Outbound, patient: string): void {
  const requests = (): Correlation[] =>
    requestsOfPatient(t, patient).filter((one) => one.requester === 'hub' && !madeAfter(one, t.version));
  const open = requests().filter(isOpen);
  const stopped = stoppedRequests(t, HUB_REQUESTS);
  const workups = [
    ...[...open, ...requestsOnEmdis(t, patient).filter(isOpen)].filter(({ kind }) => kind === 'workup'),
    ...stopped.filter(({ type }) => type === 'WOR_REQ'),
  ];
  const ends = ({ donor }: { donor?: string }): boolean => !workups.some((workup) => workup.donor === donor);
  withdraw(t, stopped.filter(ends));
  const reason: MessageDraft = {};
  t.carry(STOP_REASON, 'cancellation', reason);
  for (const request of open.filter(ends)) {
    if (withdrawHeldPost(t, request)) continue;
    awaitPost(t, request);
    const closed = closeRequest(t, request, 'cancelled');
    postCancellation(t, request, reason, { ...t.afterDelivery().posted, closed });
  }
  // The latest request of each pair stands in if none is known to have caused its reservation.
  for (const latest of new Map(requests().map((request) => [request.donor, request])).values()) {
    if (!ends(latest) || !latest.referenceMessageId || !reservationOf(t, latest)) continue;
    const causes = causesOf(t, latest);
    const cause = causes.length > 0 ? causes.find(({ detail }) => !detail.onEmdis) : latest;
    if (cause) postRelease(t, cause, reason, t.afterDelivery().posted);
    else if (t.context.alsoOnEmdis) changeReservation(t, latest, 'released');
  }
  // A reason that went to nobody has lost nothing.
  if (t.posts.length === 0) t.additions.changed = t.additions.changed.filter(({ loss }) => !loss);
  const left = open.filter((request) => request.kind !== 'workup' && !ends(request)).map(({ refCode }) => refCode);
  if (left.length > 0)
    t.additions.warnings.push(`The donor is in work-up, so these requests stay open: ${left.join(', ')}`);
}

/** The patient's status at this partner after the hub's PAT_STAT. It stores nothing. */
export function statusAfter(t: Outbound): Merged {
  const { P_ID, P_NEW_STAT = '' } = t.statement.fields;
  return mergeStatus(hubPatientOf(t, P_ID)?.detail.partners[t.partner.hubCode]?.status, P_NEW_STAT, t.version);
}

export function patientStatusFromHub(t: Outbound): void {
  const [id, status] = [t.need('P_ID'), t.need('P_NEW_STAT')];
  if (!['PRE', 'ACT', 'SUS', 'STP'].includes(status))
    throw new Refusal('FIELD_VALUE', 'P_NEW_STAT is not a patient status');
  t.messageIds = { patient: id };
  const { fact, overtaken } = statusAfter(t);
  if (overtaken) return void t.additions.warnings.push('It was not acted on: the patient has had a newer status since');
  const patient = hubPatientOf(t, id);
  if (!patient) t.notes.push('No PAT_UPD has come for this patient');
  // One who is known only from EMDIS is registered for a search, but not merely to be stopped.
  else if (isSearching(status) && !t.partner.keepOnEmdis.includes('search')) {
    awaitHeldUpdate(t, id);
    awaitAccepted(t, patient);
  }
  if (patient) updatePartnerOfPatient(t, patient, { status: fact });
  wantedFromStatus(t, id, status);
  if (status === 'STP') stop(t, id);
}
