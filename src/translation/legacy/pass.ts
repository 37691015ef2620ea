import { type FmlItem, type Statement, writeFml } from '../../emdis';
import { HUB_REQUESTS } from '../correlation/find-outbound';
import { requestsOfPair } from '../correlation/requests';
import { stoppedRequests } from '../correlation/withdraw';
import type { Delivery, LegacyDelivery } from '../delivery';
import type { Outbound } from '../outbound';
import { type Outcome, outcomeOf } from '../outcome';
import { pairOf } from '../parties/pairs';
import { type Scene, Translation } from '../translation';
import { catchUp } from './catch-up';
import { SHARED } from './kinds';
import { isLive, isOpen, messageKey, namedRequests, requestsOnEmdis } from './known';
import { learn } from './learn';
import { readOnEmdis, tolerate, track } from './observe';
import { wayOf } from './route';
import { releases } from './track';

/**
 * Passes the hub's statements on to the old ECS. That happens when a statement is first seen, outside its lane: EMDIS
 * gets the hub's own order, and never waits for WMDA.
 */

type Item = Pick<FmlItem, 'bytes' | 'encoding'> & { statement: Statement };
/** Translates the statement for Match-Connect, in its turn. */
type Connect = (alsoOnEmdis?: true) => Outcome;

const UTF16: Readonly<Record<string, [mark: number[], lineEnd: number[]]>> = {
  'UTF-16LE': [[0xff, 0xfe], [10, 0]], // prettier-ignore
  'UTF-16BE': [[0xfe, 0xff], [0, 10]], // prettier-ignore
};

/** These come without a patient, or are rare enough to be looked at every time. */
const ALWAYS_ROUTED = ['MSG_ACK', 'WARNING', 'MSG_DEN', 'RES_REM'];

/** For a gateway with nothing on EMDIS, this is all that routing costs: one more key in a query that is made anyway. */
export function mayConcernEmdis(
  { type, fields: { P_ID, INST_ID } }: Statement,
  { facts, partner }: Pick<Scene, 'facts' | 'partner'>,
): boolean {
  const [kind, id] = type === 'NEW_ADD' ? (['emdisInstitution', INST_ID] as const) : (['emdisPatient', P_ID] as const);
  const listed = id !== undefined && !id.includes('\0') && facts.listing(kind, partner.hubCode, id) !== undefined;
  return listed || partner.keepOnEmdis.length > 0 || ALWAYS_ROUTED.includes(type);
}

function deliveryOf(t: Outbound, { type, fields }: Statement, bytes: Buffer, encoding: string): LegacyDelivery {
  const names = { patient: fields.P_ID, donor: fields.D_ID ?? fields.CB_ID, refCode: fields.REF_CODE };
  return { queue: 'legacy', partner: t.partner.hubCode, type, ...names, bytes, encoding, sequel: {} };
}

function send(t: Outbound, { bytes, encoding }: Item): LegacyDelivery[] {
  const { charset, fieldNames, quote } = t.partner;
  const missed = catchUp(t);
  if (missed.length > 0) t.notes.push(`Written from the directory first: ${missed.map(({ type }) => type).join(', ')}`);
  const [mark, lineEnd] = UTF16[encoding] ?? [[], [10]];
  return [
    ...missed.map((one) => deliveryOf(t, one, writeFml([one], { charset, fieldNames, quote }).bytes, charset)),
    deliveryOf(t, t.statement, Buffer.concat([Buffer.from(mark), bytes, Buffer.from(lineEnd)]), encoding),
  ];
}

/** The requests on Match-Connect that still need the donor whom this statement would release. */
function stillNeededBy(t: Outbound): string[] {
  const [request] = t.type === 'REQ_CAN' ? namedRequests(t, t.statement.fields) : [];
  if (!request || !releases(t, request) || !pairOf(t, request).reservedOnEmdis) return [];
  t.topic = { patient: request.patient, refCode: request.refCode };
  t.topic.donor = { id: request.donor, type: request.detail.donorType, connectId: request.detail.connectDonorId };
  return [
    ...requestsOfPair(t, request.patient, request.donor).filter(isOpen),
    ...stoppedRequests(t, HUB_REQUESTS).filter(({ donor }) => donor === request.donor),
  ].map(({ refCode = '' }) => refCode);
}

function onlyOnEmdis(t: Outbound, item: Item): Outcome {
  const needed = stillNeededBy(t);
  if (needed.length > 0) {
    t.notes.push('It was not passed on to EMDIS: the donor has an open request on Match-Connect');
    t.replyToHub('WARNING', t.type, `The donor was not released, because of the open request ${needed.join(', ')}`);
    return outcomeOf(t);
  }
  t.notes.push('It stays on EMDIS');
  const deliveries = send(t, item);
  tolerate(t, () => learn(t, 'hub'));
  track(t, 'hub');
  return { ...outcomeOf(t), deliveries };
}

/** MSG_DEN would make the hub believe that the partner has not had it. It is warned if Match-Connect is now out of date. */
function takenOnlyByEmdis(t: Outbound, { cause }: Outcome): Outcome {
  const { P_ID: patient = '', D_ID = '' } = t.statement.fields;
  const outdated =
    t.type === 'DONOR_CB'
      ? requestsOfPair(t, patient, D_ID).length > 0
      : t.facts.listing('hubPatient', t.local.hubCode, patient)?.detail.registration;
  tolerate(t, () => learn(t, 'hub'));
  const told = new Translation(t.scene);
  told.topic = { patient };
  told.notes.push(`Match-Connect cannot have it: ${cause}`);
  if (outdated) told.replyToHub('WARNING', t.type, `It went on EMDIS only: ${cause}`);
  return outcomeOf(told);
}

/** STP must go, and cannot be changed. It spares only a work-up that the partner has had on EMDIS. */
function warnOfWorkups(t: Outbound): Delivery[] {
  const { P_ID: patient = '', P_NEW_STAT } = t.statement.fields;
  if (P_NEW_STAT !== 'STP') return [];
  const live = requestsOnEmdis(t, patient).filter((one) => isLive(t, one));
  const told = new Translation(t.scene);
  for (const donor of new Set(live.map((one) => one.donor))) {
    if (!requestsOfPair(t, patient, donor).some((one) => one.kind === 'workup' && isOpen(one))) continue;
    told.topic = { patient };
    told.replyToHub('WARNING', t.type, `${donor} is in work-up, yet STP on EMDIS may free the donor: ask the partner`);
  }
  return told.deliveries();
}

function onBoth(t: Outbound, item: Item, connect: Connect, passed: boolean): Outcome {
  const copies = passed ? [] : [...send(t, item), ...warnOfWorkups(t)];
  if (!passed) track(t, 'hub');
  const translated = connect(true);
  const outcome = translated.state === 'refused' ? takenOnlyByEmdis(t, translated) : translated;
  if (outcome.state !== 'done' && !passed) {
    const { id: entryId } = t.scene.entry;
    const names = { partner: t.partner.hubCode, entryId, patient: t.statement.fields.P_ID };
    t.facts.references.put({ ...names, id: messageKey(entryId), direction: 'outbound', detail: { types: [] } });
  }
  const notes = ['It also goes on EMDIS', ...t.notes, ...(outcome.account?.notes ?? [])];
  return { ...outcome, deliveries: [...copies, ...outcome.deliveries], account: { ...outcome.account, notes } };
}

/** Whether EMDIS has had this statement, which then had to wait or was held on Match-Connect's side. */
export function hasPassed({ facts, partner, entry }: Scene): boolean {
  return facts.reference(partner.hubCode, messageKey(entry.id))?.direction === 'outbound';
}

/** Sends the statement each way that it belongs. */
export function dispatch(item: Item, scene: Scene, connect: Connect): Outcome {
  if (!mayConcernEmdis(item.statement, scene)) return connect();
  const t = readOnEmdis(item.statement, scene);
  const passed = SHARED.includes(t.type) && hasPassed(scene);
  const way = passed ? 'both' : wayOf(t);
  if (way === 'connect') return connect();
  return way === 'emdis' ? onlyOnEmdis(t, item) : onBoth(t, item, connect, passed);
}
