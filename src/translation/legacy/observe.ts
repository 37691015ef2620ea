import { checkStatement, type Statement } from '../../emdis';
import { REPLIES } from '../addressing';
import type { Side } from '../facts/records';
import { fitsFml } from '../ids';
import { IDS, Outbound } from '../outbound';
import { isStop, type Outcome, outcomeOf } from '../outcome';
import { only } from '../parties/donor-table';
import type { Scene } from '../translation';
import { ackKey, digestOfData, messageKey, noteInstitution, notePatient } from './known';
import { learn } from './learn';
import { trackRequests } from './track';

const LONGEST_ID = 60;

/** The statement in normal form, whatever its faults, less any id that the store could not take. */
export function readOnEmdis(given: Statement, scene: Scene): Outbound {
  const { type, fields } = checkStatement(given).statement;
  const isId = (name: string): boolean => IDS.includes(name) || name.startsWith('INST_');
  const fits = (value = ''): boolean => value.length <= LONGEST_ID && !/\p{Cc}/u.test(value);
  return new Outbound(scene, { type, fields: only(fields, (name) => !isId(name) || fits(fields[name])) });
}

/** What the partner has had of the hub's patients and addresses. */
function noteSent(t: Outbound): void {
  const { fields } = t.statement;
  if (t.type === 'PAT_UPD') notePatient(t, t.need('P_ID'), { digest: digestOfData(fields) });
  if (t.type === 'PAT_STAT') notePatient(t, t.need('P_ID'), { status: t.need('P_NEW_STAT') });
  if (t.type === 'NEW_ADD') noteInstitution(t, t.need('INST_ID'), { digest: digestOfData(fields) });
}

/** Lets the hub's MSG_ACK, WARNING or MSG_DEN find its way back. */
function noteReceived(t: Outbound): void {
  if (REPLIES.includes(t.type) || !fitsFml(t.type, LONGEST_ID)) return;
  const { P_ID: patient, D_ID, CB_ID, REF_CODE: refCode } = t.statement.fields;
  const [partner, entryId] = [t.partner.hubCode, t.scene.entry.id];
  const names = { partner, entryId, patient, direction: 'inbound' } as const;
  const detail = { onEmdis: true, types: [t.type], donor: D_ID ?? CB_ID, refCode };
  t.facts.references.put({ ...names, id: messageKey(entryId), detail });
  if (t.ackId) t.facts.references.put({ ...names, id: ackKey(partner, t.ackId), detail: { types: [] } });
  if (patient) notePatient(t, patient);
}

/** EMDIS has carried the statement whatever is wrong with it, so a fault is only noted. */
export function tolerate(t: Outbound, work: () => void): void {
  try {
    work();
  } catch (thrown) {
    if (!isStop(thrown)) throw thrown;
    t.notes.push(`Not all of it was learnt: ${thrown.cause}`);
  }
}

/** Notes what EMDIS now knows, and leaves the directory alone. */
export function track(t: Outbound, from: Side): void {
  tolerate(t, () => (from === 'hub' ? noteSent(t) : noteReceived(t)));
  tolerate(t, () => trackRequests(t, from));
}

/**
 * Learns from a statement that travelled on EMDIS: patients, addresses, donors, reservations, and which requests began
 * there and are open. It delivers nothing and registers nobody. `scene.entry.id` becomes the id of a request's
 * correlation, so each statement needs one of its own from the journal's sequence. The outcome is `done`, with notes on
 * what could not be learnt; it is `held` only for a request whose REF_CODE is in use on Match-Connect.
 */
export function observe(statement: Statement, from: Side, scene: Scene): Outcome {
  const t = readOnEmdis(statement, scene);
  tolerate(t, () => learn(t, from));
  track(t, from);
  return outcomeOf(t);
}
