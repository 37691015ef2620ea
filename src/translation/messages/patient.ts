import type { JsonObject } from '../../common/json';
import { ADDRESSING } from '../../emdis';
import { awaitPost, HUB_REQUESTS } from '../correlation/find-outbound';
import { closeRequest, REQ_TYPES, topicOf } from '../correlation/requests';
import { stoppedRequests, withdraw, withdrawHeldPost } from '../correlation/withdraw';
import { byId } from '../facts/facts';
import type { Correlation } from '../facts/records';
import { refuseGaps } from '../fields/carry';
import { codeToJson, remark } from '../fields/codecs';
import { missingLoci, wrongNomenclature } from '../fields/hla';
import { pair } from '../fields/pairing';
import { connectIdOf, digestOf } from '../ids';
import { isOpen, requestsOnEmdis } from '../legacy/known';
import { isSearching, wishFromStatus, wishFromUpdate } from '../lists/wishes';
import type { Outbound } from '../outbound';
import { only } from '../parties/donor-table';
import {
  carryPatient,
  type HubPatientListing,
  patientApiBody,
  patientBlock,
  preferencesIn,
  savePatient,
  updatePartnerOfPatient,
} from '../parties/hub-patient';
import { setReleased } from '../parties/pairs';
import { Refusal } from '../stops';
import { cancellationReason, reservationCauses } from './cancellation';

function requestsOfPatient(t: Outbound, patient: string, partner = t.partner): Correlation[] {
  const requests = t.facts.correlations.find('byPatient', partner.hubCode, patient);
  return requests.filter(({ requester, state }) => requester === 'hub' && state !== 'denied').sort(byId);
}

/** Tells each partner that has had a request for the patient, if its block has changed. */
function tellPartners(t: Outbound, patient: HubPatientListing): void {
  let listing = patient;
  for (const partner of t.scene.mappings.partners) {
    const had = listing.detail.partners[partner.hubCode]?.digest;
    if (!had) continue;
    const { json, extras, digest } = patientBlock(t, listing, partner);
    if (digest === had) continue;
    const sequel = t.sequel({ role: partner === t.partner ? undefined : 'companion' });
    t.post('patientUpdate', { patient: json }, sequel, t.topic, partner);
    listing = updatePartnerOfPatient(t, listing, { digest }, partner);
    // Text needs a donor, so it goes with the latest request's.
    const latest = extras.length > 0 ? requestsOfPatient(t, listing.id, partner).at(-1) : undefined;
    const text = ['More about PAT_UPD:', ...extras].join('\n');
    if (latest) t.textToPartner(text, t.sequel({ role: 'companion' }), topicOf(latest), partner);
  }
}

export function patientFromHub(t: Outbound): void {
  const [kind, owner, id] = ['hubPatient', t.local.hubCode, t.need('P_ID')] as const;
  if (!id.startsWith(owner)) throw new Refusal('FIELD_VALUE', `P_ID does not start with the hub code ${owner}`);
  const fields = only(t.statement.fields, (name) => ![...ADDRESSING, 'P_ID', 'ACK_ID'].includes(name));
  refuseGaps([...wrongNomenclature(fields), ...missingLoci('P_', fields)]);
  t.topic = { patient: id };
  wishFromUpdate(t, id);
  carryPatient(t, t.from, t.partner, t.said);

  const known = t.facts.listing(kind, owner, id);
  const patientId = connectIdOf(id, t.rules('patientUpdate').of('patient.patientId').length, t.local);
  const detail = { patientId, partners: {}, ...known?.detail, fields, unfit: undefined };
  const patient = updatePartnerOfPatient(t, { kind, owner, id, detail }, { preferences: preferencesIn(fields) });
  const { registration } = detail;
  const saved =
    known && registration === 'saved' && digestOf(patientApiBody(t, known)) === digestOf(patientApiBody(t, patient));
  tellPartners(t, saved || registration === 'saving' ? patient : savePatient(t, patient));
}

const STOP_REASON = [pair('REASON_CHNG', 'reason', cancellationReason), remark()];

/** STP ends what the patient has with this partner. A donor in work-up is left alone. */
function stop(t: Outbound, patient: string): void {
  const open = requestsOfPatient(t, patient).filter(({ state }) => state === 'open');
  const stopped = stoppedRequests(t, HUB_REQUESTS);
  const workups = [
    ...[...open, ...requestsOnEmdis(t, patient).filter(isOpen)].filter(({ kind }) => kind === 'workup'),
    ...stopped.filter(({ type }) => type === 'WOR_REQ'),
  ];
  const ends = ({ donor }: { donor?: string }): boolean => !workups.some((workup) => workup.donor === donor);
  withdraw(t, stopped.filter(ends));

  const unknownReason = { reason: codeToJson(t.profile, 'cancellationReason', 'UNK') };
  const reason: JsonObject = {};
  t.carry(STOP_REASON, 'cancellation', reason);
  const post = (type: 'cancellation' | 'release', request: Correlation, message: JsonObject): void => {
    const closed = closeRequest(t, request, 'cancelled');
    const sequel = { ...t.sequel({ role: type, closed }), correlationId: request.id };
    t.post(type, { ...t.citation(topicOf(request)), ...message, ...reason }, sequel, topicOf(request));
  };
  for (const request of open.filter(ends)) {
    if (withdrawHeldPost(t, request)) continue;
    awaitPost(t, request);
    const requestType = codeToJson(t.profile, 'requestType', REQ_TYPES[request.kind]);
    if (requestType) post('cancellation', request, { requestType });
    else post('release', request, unknownReason);
  }
  // Read anew, so that a denied release does not reopen what was just cancelled.
  for (const request of requestsOfPatient(t, patient).filter(ends)) {
    if (reservationCauses(t, request)[0]?.id !== request.id) continue;
    post('release', request, unknownReason);
    setReleased(t, request, true);
  }
  const left = open.filter((request) => request.kind !== 'workup' && !ends(request)).map(({ refCode }) => refCode);
  if (left.length > 0) t.said.warnings.push(`The donor is in work-up, so these requests stay open: ${left.join(', ')}`);
}

export function patientStatusFromHub(t: Outbound): void {
  const [id, status] = [t.need('P_ID'), t.need('P_NEW_STAT')];
  if (!['PRE', 'ACT', 'SUS', 'STP'].includes(status))
    throw new Refusal('FIELD_VALUE', 'P_NEW_STAT is not a patient status');
  t.topic = { patient: id };
  const patient = t.facts.listing('hubPatient', t.local.hubCode, id);
  const known = patient && updatePartnerOfPatient(t, patient, { status });
  if (!known) t.notes.push('No PAT_UPD has come for this patient');
  // One who is known only from EMDIS is registered for a search, but not merely to be stopped.
  else if (
    isSearching(status) &&
    !t.partner.keepOnEmdis.includes('search') &&
    !known.detail.registration &&
    !known.detail.unfit
  )
    savePatient(t, known);
  wishFromStatus(t, id, status);
  if (status === 'STP') stop(t, id);
}
