import { type AfterDelivery, subjectsOf } from '../core/delivery';
import { type Outcome, outcomeOf } from '../core/outcome';
import { Translation, type TranslationContext } from '../core/translation';
import { notePatient } from '../directory/on-emdis';
import { forgetTold } from '../directory/told';
import { REPLIES } from '../facts/request-kinds';
import { rereadStatement } from '../sources/source';
import { SHARED } from './kinds';
import { readOnEmdis, tolerate } from './observe';
import { takeBack } from './track';

const WORDS = "It did not go on EMDIS: the gateway's operator discarded it";

/** A statement that never reached the old ECS. The partner has not had it, and the hub is told. */
export function discardForEcs(
  bytes: Buffer,
  encoding: string | undefined,
  afterDelivery: AfterDelivery,
  context: TranslationContext,
): Outcome {
  const statement = rereadStatement(bytes, encoding, context.mappings, context.partner.hubCode)?.statement;
  const told = new Translation(context);
  if (!statement || REPLIES.includes(statement.type)) return outcomeOf(told);
  const t = readOnEmdis(statement, context);
  const { P_ID: patient, D_ID, CB_ID, REF_CODE: refCode } = t.statement.fields;
  forgetTold(t, subjectsOf(afterDelivery));
  tolerate(t, () =>
    t.type === 'PAT_STAT' ? notePatient(t, t.need('P_ID'), { status: undefined }) : takeBack(t, t.type, 'hub'),
  );
  const id = D_ID ?? CB_ID;
  told.messageIds = { patient, refCode, donor: id ? { id, type: 'adult', connectId: '' } : undefined };
  // The directory keeps these, and Match-Connect may have them, so MSG_DEN would say too much.
  told.replyToHub(SHARED.includes(t.type) ? 'WARNING' : 'MSG_DEN', t.type, WORDS);
  return outcomeOf(told);
}
