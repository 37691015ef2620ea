import type { Fields } from '../../emdis';
import { closeRequest, updateRequest } from '../correlation/requests';
import type { Correlation, RequestKind, Side } from '../facts/records';
import { fingerprintOf } from '../flows/request';
import { ownerOf } from '../ids';
import type { Outbound } from '../outbound';
import { pairOf, updatePair } from '../parties/pairs';
import { Hold } from '../stops';
import { FOLLOW_UPS, kindOf, REQUEST_KINDS } from './kinds';
import { institutionOnEmdis, isOpen, namedRequests, noteInstitution, notePatient, requestsOnEmdis } from './known';

/** Follows the requests and reservations on EMDIS. */

const NO_END = '99999999';
const RESULTS: Readonly<Record<string, RequestKind>> = {
  TYP_RES: 'typing',
  SMP_RES: 'sample',
  IDM_RES: 'idm',
  RSV_RES: 'reservation',
};
const ENDINGS: Readonly<Record<string, Correlation['state']>> = { NO_RES: 'rejected', REQ_CAN: 'cancelled' };

export const institutionsIn = (fields: Fields): string[] => [
  ...new Set(['INST_SMP_SENT', 'INST_MARR_SENT', 'INST_PAY'].flatMap((name) => fields[name] ?? [])),
];

function open(t: Outbound, kind: RequestKind, requester: Side, fingerprint: string): Correlation {
  const [patient, refCode] = [t.need('P_ID'), t.need('REF_CODE')];
  const donor = t.statement.fields.D_ID ?? t.need('CB_ID');
  const owner = requester === 'hub' ? t.partner.hubCode : t.local.hubCode;
  const listing = t.facts.listing('donor', owner, donor);
  const request: Correlation = {
    ...{ id: t.scene.entry.id, partner: t.partner.hubCode, requester, kind, patient, donor, refCode, fingerprint },
    // A cord report comes outside EMDIS, so no message would ever close its request.
    state: kind === 'cordReport' ? 'answered' : 'open',
    inDoubt: false,
    detail: { onEmdis: true, donorType: listing?.detail.type ?? 'adult', connectDonorId: listing?.alias ?? '' },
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
  for (const institution of from === 'hub' ? institutionsIn(t.statement.fields) : []) {
    const earlier = institutionOnEmdis(t, institution)?.requests ?? [];
    noteInstitution(t, institution, { requests: [...earlier.filter((one) => isOpen(t.facts.correlation(one))), id] });
  }
}

function reserve(t: Outbound, request: Correlation, until: string | undefined): void {
  if (pairOf(t, request).reservedOnEmdis !== until) updatePair(t, request, { reservedOnEmdis: until });
}

/** Whether the statement gives up a reservation, rather than a request that is still to be answered. */
export function releases({ type, statement }: Outbound, request: Correlation): boolean {
  return (
    type === 'REQ_CAN' && (!isOpen(request) || (statement.fields.REQ_TYPE === 'RSV' && request.kind !== 'reservation'))
  );
}

/** A follow-up of an unknown request shows that the request is older than all that the gateway has seen. */
function infer(t: Outbound): Correlation | undefined {
  const [kind, { P_ID }] = [kindOf(t.statement), t.statement.fields];
  if (!kind || !P_ID) return undefined;
  return open(t, kind, ownerOf(P_ID, t.scene.mappings) === t.local.hubCode ? 'hub' : 'partner', '');
}

function followUp(t: Outbound, from: Side): void {
  const { CONFIRM, EXPI_DATE, DON_ACCPT } = t.statement.fields;
  const [request = infer(t), another] = namedRequests(t, t.statement.fields);
  if (!request?.detail.onEmdis || another) return;
  const ending = RESULTS[t.type] === request.kind ? 'answered' : ENDINGS[t.type];
  if (releases(t, request) || DON_ACCPT === 'N') reserve(t, request, undefined);
  if (ending && !releases(t, request)) closeRequest(t, request, ending);
  if (t.type === 'RSV_NOT' || CONFIRM === 'Y') reserve(t, request, EXPI_DATE ?? NO_END);
  if (from === 'hub' && request.requester === 'partner' && t.type in RESULTS)
    updateRequest(t, request.id, { detail: { donorDue: true } });
}

/** Takes back what a message of that type and sender did to the request that the statement names. */
export function takeBack(t: Outbound, about: string, sender: Side): void {
  const [request, another] = namedRequests(t, t.statement.fields);
  if (!request?.detail.onEmdis || another) return;
  if (REQUEST_KINDS[about] === request.kind && sender === request.requester) {
    // Of a request that went twice, it is the second copy that is denied.
    updateRequest(t, request.id, request.detail.repeated ? { detail: { repeated: undefined } } : { state: 'denied' });
  } else if (RESULTS[about] === request.kind || ENDINGS[about] === request.state) {
    updateRequest(t, request.id, { state: 'open' });
  }
}

function donorUpdate(t: Outbound): void {
  const { P_ID, D_ID, CB_ID, D_STATUS, D_STAT_END_DATE } = t.statement.fields;
  const requests = requestsOnEmdis(t, P_ID, D_ID ?? CB_ID ?? '');
  for (const { id, detail } of requests) if (detail.donorDue) updateRequest(t, id, { detail: { donorDue: undefined } });
  const [request] = requests;
  if (!request || !D_STATUS) return;
  const until = D_STAT_END_DATE ?? pairOf(t, request).reservedOnEmdis ?? NO_END;
  reserve(t, request, ['RS', 'RE'].includes(D_STATUS) ? until : undefined);
}

/** STP ends the patient's requests and reservations, but for a donor in work-up. */
function stop(t: Outbound): void {
  const requests = requestsOnEmdis(t, t.need('P_ID'));
  const spared = requests.filter((one) => one.kind === 'workup' && isOpen(one)).map(({ donor }) => donor);
  for (const request of requests.filter(({ donor }) => !spared.includes(donor))) {
    closeRequest(t, request, 'cancelled');
    reserve(t, request, undefined);
  }
}

export function trackRequests(t: Outbound, from: Side): void {
  const kind = REQUEST_KINDS[t.type];
  if (kind) begin(t, kind, from);
  else if (FOLLOW_UPS.includes(t.type)) followUp(t, from);
  else if (t.type === 'MSG_DEN') takeBack(t, t.need('MSG_CODE'), from === 'hub' ? 'partner' : 'hub');
  else if (t.type === 'DONOR_CB') donorUpdate(t);
  else if (t.type === 'PAT_STAT' && t.statement.fields.P_NEW_STAT === 'STP') stop(t);
}
