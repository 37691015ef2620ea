import type { ErrorCode } from '../../common/codes';
import type { Mappings } from '../../config/mapping';
import { choicesFor } from '../../config/partners';
import { writeFml } from '../../emdis';
import { stringifyJson } from '../../match-connect/json';
import type { Stopped } from '../facts/records';
import type { Change } from '../fields/pairing';
import { type Fate, FATES, type FmlAccount, type JsonAccount } from '../fields/field-account';
import { Hold, Refusal, Wait } from '../fields/stops';
import type { Delivery, ReportedChange } from './delivery';
import type { Translation } from './translation';

/** What became of each field of a message. It has names and no values. */
export type Account = Partial<Record<Fate, string[]>> & { changed?: Change[]; notes?: string[] };

export interface Outcome {
  state: 'done' | 'refused' | 'held' | 'waiting';
  code?: ErrorCode;
  cause?: string;
  /** Why a statement that EMDIS has carried was not learnt from in full. */
  unlearnt?: string;
  /** The key that wakes the entry, and whether the wait has a deadline. */
  wait?: { key: string; deadline: boolean };
  deliveries: Delivery[];
  donorChanges?: ReportedChange[];
  account?: Account;
  withdrawn: Stopped[];
  wakes: string[];
  patient?: string;
  refCode?: string;
}

export type Stop = Hold | Refusal | Wait;

export function isStop(thrown: unknown): thrown is Stop {
  return thrown instanceof Hold || thrown instanceof Refusal || thrown instanceof Wait;
}

export function stoppedBy(stop: Stop): Outcome {
  const { code, cause } = stop;
  const nothing = { code, cause, deliveries: [], withdrawn: [], wakes: [] };
  if (stop instanceof Refusal) return { ...nothing, state: 'refused' };
  if (stop instanceof Wait) return { ...nothing, state: 'waiting', wait: { key: stop.key, deadline: stop.deadline } };
  return { ...nothing, state: 'held', wait: stop.key === undefined ? undefined : { key: stop.key, deadline: false } };
}

function accountOf(t: Translation, from?: FmlAccount | JsonAccount): Account {
  const lists = [
    ...FATES.map((fate) => [fate, from?.named(fate) ?? []]),
    ['changed', [...t.tidied, ...t.additions.changed].map(({ field, how }) => ({ field, how }))],
    ['notes', t.notes],
  ];
  return Object.fromEntries(lists.filter(([, list]) => list?.length)) as Account;
}

export function outcomeOf(t: Translation, from?: FmlAccount | JsonAccount): Outcome {
  return Object.assign(t.ending ? stoppedBy(t.ending) : { state: 'done' as const }, {
    deliveries: t.deliveries(),
    donorChanges: t.donorChanges,
    account: accountOf(t, from),
    withdrawn: t.withdrawn,
    wakes: t.wakes,
    unlearnt: t.unlearnt,
    patient: t.messageIds.patient,
    refCode: t.messageIds.refCode,
  });
}

/** The bytes of a delivery. What the FML writer had to change goes into the outcome's account. */
export function render(delivery: Delivery, outcome: Outcome, mappings: Mappings): Buffer {
  if (delivery.queue === 'legacy') return delivery.bytes;
  if (delivery.queue === 'wmda') return Buffer.from(stringifyJson(delivery.body));
  const { charset, fieldNames, quote } = choicesFor(mappings, delivery.partner);
  const { bytes, notes } = writeFml(delivery.statements, { charset, fieldNames, quote });
  if (notes.length > 0) {
    const changes = notes.map(({ field, change }) => ({ field, how: change }));
    outcome.account = { ...outcome.account, changed: [...(outcome.account?.changed ?? []), ...changes] };
  }
  return bytes;
}
