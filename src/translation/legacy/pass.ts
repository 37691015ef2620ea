import type { Fields, FmlItem, Statement } from '../../emdis';
import type { Delivery } from '../core/delivery';
import { Outbound } from '../core/outbound';
import { isStop, type Outcome, outcomeOf, stoppedBy } from '../core/outcome';
import { Translation } from '../core/translation';
import { fieldsOfDonorCb, isInDonorCb } from '../directory/donor-facts';
import { hubPatientOf } from '../directory/hub-patient';
import { hubInstitutionOf } from '../directory/institutions';
import { hasPassed, messageKey, namedRequests, requestsOnEmdis } from '../directory/on-emdis';
import { requestsOfPair, idsOfRequest } from '../directory/requests';
import { changeReservation, isLive, stillWantedBy } from '../directory/reservations';
import { knownTo, patientAt } from '../directory/told';
import { everything, type Fact, merge, type Report } from '../facts/merge';
import { type Correlation, isOpen } from '../facts/records';
import { HUB_REQUESTS } from '../facts/request-kinds';
import { withHolder } from '../fields/donor-table';
import { dataOf, sharedFields } from '../fields/patient-table';
import { Refusal } from '../fields/stops';
import { freesDonor } from '../messages/cancellation';
import { addressToEmdis, catchUp, deliveryForEcs, donorToEmdis, patientToEmdis } from '../parties/catch-up-on-emdis';
import { awaitHeldUpdate, deniedPatient } from '../parties/registration';
import { stoppedRequests } from '../parties/withdraw';
import { denial } from '../sources/translate';
import { learn } from './learn';
import { tolerate, track } from './observe';

/**
 * Passes the hub's statements on to the old ECS. That happens when a statement is first seen, outside its lane: EMDIS
 * gets the hub's own order, and never waits for WMDA.
 */

type Item = Pick<FmlItem, 'bytes' | 'encoding'> & { statement: Statement };

const UTF16: Readonly<Record<string, [mark: number[], lineEnd: number[]]>> = {
  'UTF-16LE': [[0xff, 0xfe], [10, 0]], // prettier-ignore
  'UTF-16BE': [[0xfe, 0xff], [0, 10]], // prettier-ignore
};

/** The request whose reservation the statement gives up, if it does. */
function freedRequest(t: Outbound): Correlation | undefined {
  const { DON_ACCPT, REQ_TYPE } = t.statement.fields;
  const [request] = t.type === 'REQ_CAN' || DON_ACCPT === 'N' ? namedRequests(t, t.statement.fields) : [];
  return request?.requester === 'hub' && (DON_ACCPT === 'N' || freesDonor(t, request, REQ_TYPE)) ? request : undefined;
}

function send(t: Outbound, { bytes, encoding }: Item): void {
  catchUp(t);
  if (t.forEcs.length > 0)
    t.notes.push(`Written from the directory first: ${t.forEcs.map(({ type }) => type).join(', ')}`);
  const freed = freedRequest(t);
  const [mark, lineEnd] = UTF16[encoding] ?? [[], [10]];
  const afterDelivery = track(t, 'hub');
  if (freed && t.type === 'REQ_CAN' && !isOpen(freed)) {
    const release = { posted: { types: [t.type], role: 'release' }, reservation: { does: 'end', version: t.version } };
    Object.assign(afterDelivery, release, { correlationId: freed.id });
  }
  t.forEcs.push(
    deliveryForEcs(
      t,
      t.statement,
      Buffer.concat([Buffer.from(mark), bytes, Buffer.from(lineEnd)]),
      encoding,
      afterDelivery,
    ),
  );
}

/** Whether the directory has newer values than the hub's statement about a patient, an address or a donor. */
function isOvertaken(t: Outbound): boolean {
  const { version, statement } = t;
  const { P_ID, INST_ID = '', D_ID, CB_ID = '' } = statement.fields;
  const whole = (
    stored: Partial<Fact> | undefined,
    fields: Fields,
    replaces: Report['replaces'] = everything,
  ): boolean => merge(stored, { fields, version, replaces }).overtaken;
  if (t.type === 'PAT_UPD') return whole(hubPatientOf(t, P_ID)?.detail, sharedFields(statement.fields));
  if (t.type === 'NEW_ADD') return whole(hubInstitutionOf(t, INST_ID)?.detail, dataOf(statement.fields));
  if (t.type !== 'DONOR_CB') return false;
  return whole(
    t.facts.directoryRow('donor', t.local.hubCode, D_ID ?? CB_ID)?.detail,
    withHolder(fieldsOfDonorCb(statement.fields), P_ID),
    isInDonorCb,
  );
}

/** The hub's own bytes cannot be changed, so the newest values go right behind them. */
function newestBehind({ context, statement: { type, fields } }: Outbound): Delivery[] {
  const t = new Translation(context);
  const { P_ID: patient = '', INST_ID = '', D_ID, CB_ID = '' } = fields;
  const directoryRow = hubPatientOf(t, patient);
  if (type === 'PAT_UPD' && directoryRow) patientToEmdis(t, directoryRow);
  if (type === 'NEW_ADD') addressToEmdis(t, INST_ID);
  if (type === 'DONOR_CB') donorToEmdis(t, { patient, donor: D_ID ?? CB_ID });
  return t.deliveries();
}

/** Match-Connect's requests that still need a donor whom the statement would free. EMDIS knows only its own. */
function stillNeededBy(t: Outbound, request: Correlation): string[] {
  return [
    ...stillWantedBy(t, request, request).filter(({ detail }) => !detail.onEmdis),
    ...stoppedRequests(t, HUB_REQUESTS).filter(({ donor }) => donor === request.donor),
  ].map(({ refCode = '' }) => refCode);
}

/** A new request does not go with HLA that the hub has tried to correct. */
function checkPatient(t: Outbound): void {
  const { P_ID = '' } = t.statement.fields;
  awaitHeldUpdate(t, P_ID);
  const denied = hubPatientOf(t, P_ID)?.detail.denied;
  if (denied?.digest && denied.digest !== knownTo(t, patientAt('emdis', P_ID))?.data) throw deniedPatient(denied);
}

export function onlyOnEmdis(t: Outbound, item: Item): Outcome {
  try {
    if (HUB_REQUESTS.includes(t.type)) checkPatient(t);
  } catch (stop) {
    if (!isStop(stop)) throw stop;
    return stop instanceof Refusal ? denial(t.context, t.statement, stop) : stoppedBy(stop);
  }
  const freed = freedRequest(t);
  const needed = freed ? stillNeededBy(t, freed).join(', ') : '';
  if (freed && needed) {
    t.messageIds = idsOfRequest(freed);
    if (t.type === 'REQ_CAN' && !isOpen(freed)) {
      changeReservation(t, freed, 'givenUp', { request: freed });
      t.notes.push('It was not passed on to EMDIS: the donor is still wanted on Match-Connect');
      t.replyToHub(
        'WARNING',
        t.type,
        `The donor stays reserved, and was not released, because of the request ${needed}`,
      );
      return outcomeOf(t);
    }
    t.replyToHub(
      'WARNING',
      t.type,
      `It may free the donor on EMDIS, though the request ${needed} stands: ask the partner`,
    );
  }
  t.notes.push('It stays on EMDIS');
  const overtaken = isOvertaken(t);
  send(t, item);
  tolerate(t, () => learn(t, 'hub'));
  const outcome = outcomeOf(t);
  return overtaken ? { ...outcome, deliveries: [...outcome.deliveries, ...newestBehind(t)] } : outcome;
}

/** MSG_DEN would make the hub believe that the partner has not had it. It is warned if Match-Connect is now out of date. */
function takenOnlyByEmdis(t: Outbound, { cause }: Outcome): Outcome {
  const { P_ID: patient = '', D_ID = '' } = t.statement.fields;
  const outdated =
    t.type === 'DONOR_CB'
      ? requestsOfPair(t, patient, D_ID).length > 0
      : t.facts.directoryRow('hubPatient', t.local.hubCode, patient)?.detail.registration;
  const told = new Outbound(t.context, t.statement);
  tolerate(told, () => learn(told, 'hub'));
  told.messageIds = { patient };
  told.notes.push(`Match-Connect cannot have it: ${cause}`);
  if (outdated) told.replyToHub('WARNING', t.type, `It went on EMDIS only: ${cause}`);
  return outcomeOf(told);
}

/** STP must go, and cannot be changed. It spares only a work-up that the partner has had on EMDIS. */
function warnOfWorkups(t: Outbound): Delivery[] {
  const { P_ID: patient = '', P_NEW_STAT } = t.statement.fields;
  if (P_NEW_STAT !== 'STP') return [];
  const live = requestsOnEmdis(t, patient).filter((one) => isLive(t, one));
  const told = new Translation(t.context);
  for (const donor of new Set(live.map((one) => one.donor))) {
    if (!requestsOfPair(t, patient, donor).some((one) => one.kind === 'workup' && isOpen(one))) continue;
    told.messageIds = { patient };
    told.replyToHub('WARNING', t.type, `${donor} is in work-up, yet STP on EMDIS may free the donor: ask the partner`);
  }
  return told.deliveries();
}

/** The part on EMDIS of a statement that goes both ways. */
export interface EmdisCopy {
  t: Outbound;
  /** It went when the statement was first seen, which then had to wait on Match-Connect's side. */
  passed: boolean;
  overtaken: boolean;
  deliveries: Delivery[];
}

export function copyToEmdis(t: Outbound, item: Item): EmdisCopy {
  const [passed, overtaken] = [hasPassed(t.context), isOvertaken(t)];
  const warnings = passed ? [] : warnOfWorkups(t);
  if (!passed) send(t, item);
  return { t, passed, overtaken, deliveries: [...t.forEcs, ...warnings] };
}

/** Joins the copy with what Match-Connect's side has made of the statement. */
export function withEmdisCopy({ t, passed, overtaken, deliveries }: EmdisCopy, translated: Outcome): Outcome {
  const outcome = translated.state === 'refused' ? takenOnlyByEmdis(t, translated) : translated;
  if (outcome.state !== 'done' && !passed) {
    const { id: entryId } = t.context.entry;
    const names = { partner: t.partner.hubCode, entryId, patient: t.statement.fields.P_ID };
    t.facts.references.put({ ...names, id: messageKey(entryId), direction: 'outbound', detail: { types: [] } });
  }
  const notes = ['It also goes on EMDIS', ...t.notes, ...(outcome.account?.notes ?? [])];
  const behind = overtaken && outcome.state === 'done' ? newestBehind(t) : [];
  return {
    ...outcome,
    deliveries: [...deliveries, ...outcome.deliveries, ...behind],
    account: { ...outcome.account, notes },
  };
}
