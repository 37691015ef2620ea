import type { ConnectType } from '../../config/profile';
import { checkStatement, type FmlFault, type Statement, wrongValues } from '../../emdis';
import { type Address, REPLIES } from './addressing';
import type { ConnectMessage } from '../../match-connect/read-message';
import { FROM_HUB, FROM_PARTNER } from './handlers';
import { Inbound, UNANSWERED } from '../core/inbound';
import { noteAttachments } from '../messages/attachments';
import { Outbound } from '../core/outbound';
import { isStop, type Outcome, outcomeOf, type Stop, stoppedBy } from '../core/outcome';
import { notePatientDenied, registerOnFirstUse } from '../parties/registration';
import { Hold, Refusal } from '../fields/stops';
import { type Scene, Translation } from '../core/translation';

type Setting = Omit<Scene, 'partner'>;

/** Runs a translation. If it stops early, the facts are as they were. */
function attempt(scene: Setting, work: () => Outcome, stopped: (stop: Stop) => Outcome): Outcome {
  const mark = scene.facts.mark();
  try {
    return work();
  } catch (thrown) {
    scene.facts.rollBack(mark);
    if (!isStop(thrown)) throw thrown;
    return stopped(thrown);
  }
}

/** What is never answered cannot be refused, so an operator must see it. */
const held = ({ code, cause }: Refusal): Outcome => stoppedBy(new Hold(code, cause));

export function describeFault({ field, cause }: FmlFault): string {
  return field && !cause.includes(field) ? `${field} ${cause}` : cause;
}

function checked(statement: Statement, fault: FmlFault | undefined): { statement: Statement; missing: string[] } {
  if (fault) throw new Refusal(fault.code, describeFault(fault));
  const result = checkStatement(statement);
  // A missing field is refused where the translation needs it, and otherwise left for the receiver to judge.
  const [wrong] = wrongValues(result);
  if (wrong) throw new Refusal(wrong.code, `${wrong.field} ${wrong.cause}`);
  return { statement: result.statement, missing: result.faults.map(({ field }) => field) };
}

export function denial(scene: Scene, { type, fields }: Statement, refusal: Refusal): Outcome {
  const t = new Translation(scene);
  const { P_ID: patient, REF_CODE: refCode, D_ID, CB_ID, D_GRID = '' } = fields;
  const id = D_ID ?? CB_ID;
  t.topic = { patient, refCode, donor: id ? { id, type: CB_ID ? 'cbu' : 'adult', connectId: D_GRID } : undefined };
  t.ending = refusal;
  t.replyToHub('MSG_DEN', type, refusal.words);
  return outcomeOf(t);
}

export function translateFromHub(given: Statement, address: Address, setting: Setting, fault?: FmlFault): Outcome {
  const { partner } = address;
  if (!partner) return stoppedBy(address.fault as Stop);
  const scene = { ...setting, partner };
  const work = (): Outcome => {
    if (address.fault) throw address.fault;
    const { statement, missing } = checked(given, fault);
    const t = new Outbound(scene, statement);
    if (missing.length > 0) t.notes.push(`It lacks ${missing.join(', ')}, which EMDIS requires`);
    FROM_HUB[statement.type]?.(t);
    if (REPLIES.includes(t.type)) t.ackId = undefined;
    t.finish();
    return outcomeOf(t, t.from);
  };
  return attempt(scene, work, (stop) => {
    if (!(stop instanceof Refusal)) return registerOnFirstUse(stoppedBy(stop), scene, address.patient);
    if (given.type === 'PAT_UPD' && !address.fault) {
      notePatientDenied(new Translation(scene), address.patient, stop.cause, checkStatement(given).statement.fields);
    }
    return REPLIES.includes(given.type) ? held(stop) : denial(scene, given, stop);
  });
}

export function translateFromPartner(
  type: ConnectType | undefined,
  message: ConnectMessage,
  address: Address,
  setting: Setting,
): Outcome {
  const { partner, fault } = address;
  if (!partner || !type || fault) return stoppedBy(fault as Stop);
  const scene = { ...setting, partner };
  const work = (): Outcome => {
    const [twice] = message.ambiguous;
    if (twice) throw new Refusal('FIELD_REPEATED', `${twice.slice(0, 100)} is given twice, with different values`);
    const t = new Inbound(scene, type, message);
    FROM_PARTNER[type](t);
    noteAttachments(t);
    t.finish();
    return outcomeOf(t, t.from);
  };
  return attempt(scene, work, (stop) => {
    if (!(stop instanceof Refusal)) return stoppedBy(stop);
    if (UNANSWERED.includes(type)) return held(stop);
    const t = new Inbound(scene, type, message);
    t.ending = stop;
    t.answer('deny', stop.cause);
    return outcomeOf(t);
  });
}
