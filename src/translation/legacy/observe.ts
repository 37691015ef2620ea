import { checkStatement, type FieldName, only, type Statement, type StatementType } from '../../emdis';
import type { AfterDelivery } from '../core/delivery';
import { IDS, Outbound } from '../core/outbound';
import { isStop, type Outcome, outcomeOf } from '../core/outcome';
import type { TranslationContext } from '../core/translation';
import { ackKey, messageKey, notePatient } from '../directory/on-emdis';
import { addressAt, patientAt, setTold, startTelling, toldOf } from '../directory/told';
import type { Side, Telling } from '../facts/records';
import { REPLIES } from '../facts/request-kinds';
import { isNewer } from '../facts/version';
import { digestOfFields, fitsFml } from '../fields/ids';
import { dataOf } from '../fields/patient-table';
import { patientValues } from '../parties/catch-up-on-emdis';
import { learn } from './learn';
import { trackRequests } from './track';

const LONGEST_ID = 60;

/** The statement in normal form, whatever its faults, less any id that the store could not take. */
export function readOnEmdis(given: Statement, context: TranslationContext): Outbound {
  const { type, fields } = checkStatement(given).statement;
  const isId = (name: FieldName): boolean => IDS.includes(name) || name.startsWith('INST_');
  const fits = (value = ''): boolean => value.length <= LONGEST_ID && !/\p{Cc}/u.test(value);
  return new Outbound(context, { type, fields: only(fields, (name) => !isId(name) || fits(fields[name])) });
}

/** What the partner has of the hub's patients and addresses once this statement has reached it. */
function noteSent(t: Outbound): Telling[] {
  const { fields } = t.statement;
  if (t.type === 'PAT_UPD') notePatient(t, t.need('P_ID'));
  if (t.type !== 'PAT_UPD' && t.type !== 'NEW_ADD') return [];
  const [subject, values] =
    t.type === 'PAT_UPD'
      ? [patientAt('emdis', t.need('P_ID')), patientValues(fields)]
      : [addressAt('emdis', t.need('INST_ID')), { digest: digestOfFields(dataOf(fields)) }];
  if (!t.context.archived) return [startTelling(t, subject, values, t.version)];
  if (isNewer(t.version, toldOf(t, subject)?.version)) setTold(t, subject, { delivered: values, version: t.version });
  return [];
}

/** Match lists make up most of an archive, and an answer to one need not find its way back. */
const LISTED: StatementType[] = ['DONOR_CB', 'ALM_RES', 'PHEN_LIST', 'MATCH_SUM', 'CBU_FULL', 'CBU_DIFF'];

/** Lets the hub's MSG_ACK, WARNING or MSG_DEN find its way back. */
function noteReceived(t: Outbound): void {
  if (REPLIES.includes(t.type) || !fitsFml(t.type, LONGEST_ID)) return;
  const { P_ID: patient, D_ID, CB_ID, REF_CODE: refCode } = t.statement.fields;
  const [partner, entryId] = [t.partner.hubCode, t.context.entry.id];
  if (patient) notePatient(t, patient);
  if (t.context.archived && LISTED.includes(t.type)) return;
  // The hub's reply is about the latest message that fits, and any live one is later than the archive.
  const names = { partner, entryId: t.context.archived ? '0' : entryId, patient, direction: 'inbound' } as const;
  const detail = { onEmdis: true, types: [t.type], donor: D_ID ?? CB_ID, refCode };
  t.facts.references.put({ ...names, id: messageKey(entryId), detail });
  if (t.ackId) t.facts.references.put({ ...names, id: ackKey(partner, t.ackId), detail: { types: [] } });
}

/** EMDIS has carried the statement whatever is wrong with it, so a fault is only noted. */
export function tolerate(t: Outbound, work: () => void): void {
  try {
    work();
  } catch (thrown) {
    if (!isStop(thrown)) throw thrown;
    t.unlearnt ??= `Not all of it was learnt: ${thrown.cause}`;
    t.notes.push(`Not all of it was learnt: ${thrown.cause}`);
  }
}

/** Notes what EMDIS now knows, and leaves the directory alone. Gives what follows the delivery of a statement of the hub's. */
export function track(t: Outbound, from: Side): AfterDelivery {
  const afterDelivery: AfterDelivery = {};
  tolerate(t, () => (from === 'hub' ? (afterDelivery.tells = noteSent(t)) : noteReceived(t)));
  tolerate(t, () => trackRequests(t, from));
  return afterDelivery;
}

/**
 * Learns from a statement that travelled on EMDIS: patients, addresses, donors, reservations, and which requests began
 * there and are open. It registers nobody, and writes only what corrects it. `context.entry.id` becomes the id of a request's
 * correlation, so each statement needs one of its own from the journal's sequence. The outcome is `done`, with notes on
 * what could not be learnt; it is `held` only where an operator must see what it has shown.
 */
export function observe(statement: Statement, from: Side, context: TranslationContext): Outcome {
  const t = readOnEmdis(statement, context);
  tolerate(t, () => learn(t, from));
  track(t, from);
  return outcomeOf(t);
}

export function receivedOnEmdis(statement: Statement, context: TranslationContext): Outcome {
  const outcome = observe(statement, 'partner', context);
  return { ...outcome, account: { notes: ['It came on EMDIS', ...(outcome.account?.notes ?? [])] } };
}
