import type { StatementType } from '../../emdis';
import type { Outbound } from '../core/outbound';
import { addressesIn } from '../directory/institutions';
import { namedRequests, notePatient, noteStatus, patientOnEmdis, requestsOnEmdis } from '../directory/on-emdis';
import { allRequestsOfPair, closeRequest, madeAfter, updateRequest, urgencyOf } from '../directory/requests';
import { causesOf, changeReservation, giveUp, reservationOf, undoRelease } from '../directory/reservations';
import { forgetTold, patientAt } from '../directory/told';
import { type Correlation, isOpen, type RequestKind, type Side } from '../facts/records';
import { isNewer } from '../facts/version';
import { ownerOf } from '../fields/ids';
import { Hold } from '../fields/stops';
import { fingerprintOf } from '../flows/request';
import { freesDonor } from '../messages/cancellation';
import { FOLLOW_UPS, kindOf, REQUEST_KINDS } from './kinds';

/** Follows the requests and reservations on EMDIS. */

const RESULTS: Partial<Record<StatementType, RequestKind>> = {
  TYP_RES: 'typing',
  SMP_RES: 'sample',
  IDM_RES: 'idm',
  RSV_RES: 'reservation',
};
const ENDINGS: Partial<Record<StatementType, Correlation['state']>> = { NO_RES: 'rejected', REQ_CAN: 'cancelled' };

function open(t: Outbound, kind: RequestKind, requester: Side, fingerprint: string): Correlation {
  const [patient, refCode] = [t.need('P_ID'), t.need('REF_CODE')];
  const donor = t.statement.fields.D_ID ?? t.need('CB_ID');
  const owner = requester === 'hub' ? t.partner.hubCode : t.local.hubCode;
  const directoryRow = t.facts.directoryRow('donor', owner, donor);
  const { stopped } = patientOnEmdis(t, patient) ?? {};
  // An archive can be imported after that of the STP which has ended the request.
  const isStopped = t.context.archived && kind !== 'workup' && !!stopped && isNewer(stopped, t.version);
  const request: Correlation = {
    ...{ id: t.context.entry.id, partner: t.partner.hubCode, requester, kind, patient, donor, refCode, fingerprint },
    // A cord report comes outside EMDIS, so no message would ever close its request.
    state: kind === 'cordReport' ? 'answered' : isStopped ? 'cancelled' : 'open',
    inDoubt: false,
    detail: {
      onEmdis: true,
      donorType: directoryRow?.detail.type ?? 'adult',
      connectDonorId: directoryRow?.alias ?? '',
      version: t.version,
      urgent: urgencyOf(t.statement.fields),
    },
  };
  t.facts.correlations.put(request);
  notePatient(t, patient);
  return request;
}

function begin(t: Outbound, kind: RequestKind, from: Side): void {
  t.need('P_ID');
  const [first] = namedRequests(t, t.statement.fields);
  if (first && !first.detail.onEmdis) {
    t.ending = new Hold('REF_CODE_ON_BOTH_WAYS', 'Its REF_CODE and P_ID already name a request on Match-Connect');
  } else if (first) updateRequest(t, first.id, { detail: { repeated: true } });
  if (first) return;
  const { id } = open(t, kind, from, fingerprintOf(t.statement));
  if (from === 'hub') updateRequest(t, id, { detail: { addresses: addressesIn(t.statement.fields) } });
}

/** A follow-up of an unknown request shows that the request is older than all that the gateway has seen. */
function infer(t: Outbound): Correlation | undefined {
  const [kind, { P_ID }] = [kindOf(t.statement), t.statement.fields];
  if (!kind || !P_ID) return undefined;
  return open(t, kind, ownerOf(P_ID, t.context.mappings) === t.local.hubCode ? 'hub' : 'partner', '');
}

function followReservation(t: Outbound, request: Correlation): void {
  const { CONFIRM, EXPI_DATE, DON_ACCPT, REQ_TYPE } = t.statement.fields;
  const event = { request, until: t.type === 'RES_REM' ? undefined : EXPI_DATE };
  if (t.type === 'REQ_CAN' && freesDonor(t, request, REQ_TYPE)) giveUp(t, request);
  else if (t.type === 'REQ_CAN' && t.context.archived && !reservationOf(t, request) && !isOpen(request)) {
    // Its confirmation may be in an archive that is imported later.
    changeReservation(t, request, 'released', event);
  } else if (DON_ACCPT === 'Y' || DON_ACCPT === 'N')
    changeReservation(t, request, DON_ACCPT === 'Y' ? 'accepted' : 'released', event);
  else if (t.type === 'RSV_NOT' || CONFIRM === 'Y') changeReservation(t, request, 'confirmed', event);
  else if (CONFIRM === 'N' || (t.type === 'NO_RES' && request.kind === 'reservation'))
    changeReservation(t, request, 'declined', event);
}

function followUp(t: Outbound, from: Side): void {
  const [request = infer(t), another] = namedRequests(t, t.statement.fields);
  if (!request?.detail.onEmdis || another) return;
  const ending = RESULTS[t.type] === request.kind ? 'answered' : ENDINGS[t.type];
  followReservation(t, request);
  if (ending) closeRequest(t, request, ending);
  if (from === 'hub' && request.requester === 'partner' && t.type in RESULTS)
    updateRequest(t, request.id, { detail: { donorDue: true } });
}

/** Takes back what a message of that type and sender did to the request that the statement names. */
export function takeBack(t: Outbound, about: StatementType, sender: Side): void {
  const [request, another] = namedRequests(t, t.statement.fields);
  if (!request?.detail.onEmdis || another) return;
  if (about === 'REQ_CAN' || about === 'SMP_RES') undoRelease(t, request);
  if (REQUEST_KINDS[about] === request.kind && sender === request.requester) {
    // Of a request that went twice, it is the second copy that is denied.
    updateRequest(t, request.id, request.detail.repeated ? { detail: { repeated: undefined } } : { state: 'denied' });
  } else if (RESULTS[about] === request.kind || ENDINGS[about] === request.state) {
    updateRequest(t, request.id, { state: 'open' });
  }
}

function donorUpdate(t: Outbound): void {
  const { P_ID, D_ID, CB_ID } = t.statement.fields;
  for (const { id, detail } of requestsOnEmdis(t, P_ID, D_ID ?? CB_ID ?? '')) {
    if (detail.donorDue) updateRequest(t, id, { detail: { donorDue: undefined } });
  }
}

/** STP ends the patient's earlier requests and reservations, but for a donor in work-up. */
function stop(t: Outbound, from: Side): void {
  const requests = requestsOnEmdis(t, t.need('P_ID')).filter((one) => !madeAfter(one, t.version));
  const isWorkup = (one: Correlation): boolean => one.kind === 'workup' && isOpen(one);
  const spared = requests.filter(isWorkup).map(({ donor }) => donor);
  for (const request of requests.filter(({ donor }) => !spared.includes(donor))) {
    closeRequest(t, request, 'cancelled');
    // A reservation that Match-Connect has caused ends with its release there.
    const isReleasedThere = from === 'hub' && causesOf(t, request).some(({ detail }) => !detail.onEmdis);
    const stays = isReleasedThere || allRequestsOfPair(t, request).some(isWorkup);
    if (!stays && reservationOf(t, request)) changeReservation(t, request, 'released');
  }
}

function patientStatus(t: Outbound, from: Side): void {
  const status = t.need('P_NEW_STAT');
  noteStatus(t, t.need('P_ID'), status);
  if (status === 'STP') stop(t, from);
}

/** What the receiver has denied of a patient or an address, it does not have. */
function denied(t: Outbound, from: Side): void {
  const [about, { P_ID }] = [t.need('MSG_CODE') as StatementType, t.statement.fields];
  if (about === 'PAT_UPD' && P_ID && !t.context.archived)
    forgetTold(t, [patientAt(from === 'hub' ? 'hub' : 'emdis', P_ID)]);
  takeBack(t, about, from === 'hub' ? 'partner' : 'hub');
}

export function trackRequests(t: Outbound, from: Side): void {
  const kind = REQUEST_KINDS[t.type];
  if (kind) begin(t, kind, from);
  else if (FOLLOW_UPS.includes(t.type)) followUp(t, from);
  else if (t.type === 'MSG_DEN') denied(t, from);
  else if (t.type === 'DONOR_CB') donorUpdate(t);
  else if (t.type === 'PAT_STAT') patientStatus(t, from);
}
