import { DEFAULT_CHARSET } from '../../common/charset';
import { checkStatement, entriesOf, type FmlFault, namesOf, type Statement, wrongValues } from '../../emdis';
import type { MessageType } from '../../emdis/dictionary/lookup';
import { Inbound, UNANSWERED } from '../core/inbound';
import { Outbound } from '../core/outbound';
import { isStop, type Outcome, outcomeOf, type Stop, stoppedBy } from '../core/outcome';
import { type TranslationContext, Translation } from '../core/translation';
import { REPLIES } from '../facts/request-kinds';
import { IN_CAPITALS } from '../fields/carry';
import { Hold, Refusal } from '../fields/stops';
import { noteAttachments } from '../messages/attachments';
import { notePatientDenied, registerOnFirstUse } from '../parties/registration';
import { FROM_HUB, FROM_PARTNER } from './handlers';
import { describeFault, type HubSource, type PartnerSource } from './source';

/** What is never answered cannot be refused, so an operator must see it. */
const held = ({ code, cause }: Refusal): Outcome => stoppedBy(new Hold(code, cause));

function checked(statement: Statement, fault: FmlFault | undefined): { statement: Statement; missing: string[] } {
  if (fault) throw new Refusal(fault.code, describeFault(fault));
  const result = checkStatement(statement);
  // A missing field is refused where the translation needs it, and otherwise left for the receiver to judge.
  const [wrong] = wrongValues(result);
  if (wrong) throw new Refusal(wrong.code, `${wrong.field} ${wrong.cause}`);
  return { statement: result.statement, missing: result.faults.map(({ field }) => field) };
}

function noteBlanked(t: Translation, fields: readonly string[] = []): void {
  for (const field of fields) t.tidied.push({ field, how: 'had control characters, which became spaces' });
}

export function denial(context: TranslationContext, { type, fields }: Statement, refusal: Refusal): Outcome {
  const t = new Translation(context);
  const { P_ID: patient, REF_CODE: refCode, D_ID, CB_ID, D_GRID = '' } = fields;
  const id = D_ID ?? CB_ID;
  t.messageIds = { patient, refCode, donor: id ? { id, type: CB_ID ? 'cbu' : 'adult', connectId: D_GRID } : undefined };
  t.ending = refusal;
  t.replyToHub('MSG_DEN', type, refusal.words);
  return outcomeOf(t);
}

/** If the translation stops early, the facts are as they were. */
export function translateFromHub({ item, address }: HubSource, context: TranslationContext): Outcome {
  const mark = context.facts.mark();
  try {
    if (address.fault) throw address.fault;
    const { statement, missing } = checked(item.statement, item.fault);
    const t = new Outbound(context, statement);
    for (const [field, value] of entriesOf(item.statement.fields)) {
      const normal = statement.fields[field];
      if (normal !== value)
        t.tidied.push({ field, how: normal?.length === value.length ? IN_CAPITALS : 'written as YYYYMMDD' });
    }
    noteBlanked(t, item.blanked);
    if (missing.length > 0) t.notes.push(`It lacks ${missing.join(', ')}, which EMDIS requires`);
    FROM_HUB[statement.type as MessageType](t);
    if (REPLIES.includes(t.type)) t.ackId = undefined;
    t.finish();
    return noteGarbled(outcomeOf(t, t.from), item.statement, item.encoding);
  } catch (stop) {
    if (!isStop(stop)) throw stop;
    context.facts.rollBack(mark);
    if (!(stop instanceof Refusal)) return registerOnFirstUse(stoppedBy(stop), context, address.patient);
    if (item.statement.type === 'PAT_UPD' && !address.fault) {
      notePatientDenied(
        new Translation(context),
        address.patient,
        stop.cause,
        checkStatement(item.statement).statement.fields,
      );
    }
    return REPLIES.includes(item.statement.type) ? held(stop) : denial(context, item.statement, stop);
  }
}

/** If the translation stops early, the facts are as they were. */
export function translateFromPartner({ type, message, address }: PartnerSource, context: TranslationContext): Outcome {
  if (!type || address.fault) return stoppedBy(address.fault as Stop);
  const mark = context.facts.mark();
  try {
    const [twice] = message.ambiguous;
    if (twice) throw new Refusal('FIELD_REPEATED', `${twice.slice(0, 100)} is given twice, with different values`);
    const t = new Inbound(context, type, message);
    noteBlanked(t, message.blanked);
    for (const field of message.trimmed) t.tidied.push({ field, how: 'lost the spaces around it' });
    FROM_PARTNER[type](t);
    noteAttachments(t);
    t.finish();
    return outcomeOf(t, t.from);
  } catch (stop) {
    if (!isStop(stop)) throw stop;
    context.facts.rollBack(mark);
    if (!(stop instanceof Refusal)) return stoppedBy(stop);
    if (UNANSWERED.includes(type)) return held(stop);
    const t = new Inbound(context, type, message);
    t.ending = stop;
    t.answer('deny', stop.cause);
    return outcomeOf(t);
  }
}

/** The two bytes of a UTF-8 letter, read as Windows-1252. */
const GARBLED = /[\xc3-\xc5][\xa0-\xbf\u0152-\u2122]/;

/** One stray byte makes a UTF-8 file pass for Latin-1. Garbled accents are no reason to stop a request. */
function noteGarbled(outcome: Outcome, { fields }: Statement, encoding: string): Outcome {
  const names = encoding === DEFAULT_CHARSET ? namesOf(fields).filter((name) => GARBLED.test(fields[name] ?? '')) : [];
  if (names.length === 0) return outcome;
  const note = `The file seems to mix UTF-8 and Latin-1: check the accents in ${names.join(', ')}`;
  return { ...outcome, account: { ...outcome.account, notes: [...(outcome.account?.notes ?? []), note] } };
}
