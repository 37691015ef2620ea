import { entriesOf, type FieldName, type Statement } from '../../emdis';
import { type Outcome, outcomeOf } from '../core/outcome';
import { type BaseContext, Translation } from '../core/translation';
import { REPLIES } from '../facts/request-kinds';
import { Refusal } from '../fields/stops';
import { idsOfSource } from '../sources/held';
import type { HubSource, Source } from '../sources/source';

/** The hub goes on believing these, so a statement with others would be one that it never sent. */
const IDENTITY: FieldName[] = ['P_ID', 'D_ID', 'CB_ID', 'REF_CODE', 'ACK_ID'];

const refuse = (cause: string): Refusal => new Refusal('CORRECTION_REFUSED', cause);

/** The names of the fields that were added, changed or removed. */
export function changedFields(before: Statement, after: Statement): FieldName[] {
  const names = new Set([...entriesOf(before.fields), ...entriesOf(after.fields)].map(([name]) => name));
  return [...names].filter((name) => before.fields[name] !== after.fields[name]);
}

/** `text` is what the hub sent, for an original that cannot be read. */
export function whyNotCorrected(
  original: Source,
  text: string,
  { item: { statement }, address }: HubSource,
): Refusal | undefined {
  if (original.kind !== 'hub') {
    const words = [statement.type, ...IDENTITY.flatMap((name) => statement.fields[name] ?? [])];
    const isInText = (word: string): boolean =>
      text.split(/[\s"',;:=]+/).some((one) => one.toUpperCase() === word.toUpperCase());
    return words.every(isInText) ? undefined : refuse("The statement's type and ids must be those that the hub wrote");
  }
  const before = original.item.statement;
  const changed = changedFields(before, statement);
  const identity = changed.filter((name) => IDENTITY.includes(name) && before.fields[name] !== undefined);
  if (before.type !== statement.type || identity.length > 0)
    return refuse(`${identity.join(', ') || 'The type'} must stay as the hub wrote it, since the hub goes on using it`);
  if (original.address.partner && original.address.partner !== address.partner)
    return refuse('The partner must stay the same');
  return changed.length > 0 ? undefined : refuse('No field has changed');
}

/** The hub's record no longer is what the partner gets, so the hub is told. */
export function tellOfCorrection(original: Source, corrected: HubSource, base: BaseContext): Outcome | undefined {
  const { partner, fault, type } = corrected.address;
  if (!partner || fault || REPLIES.includes(type)) return undefined;
  const t = Object.assign(new Translation({ ...base, partner }), { messageIds: idsOfSource(corrected) });
  const what =
    original.kind === 'hub'
      ? changedFields(original.item.statement, corrected.item.statement).join(', ')
      : 'its syntax';
  t.replyToHub('WARNING', type, `The gateway's operator corrected ${what}. Check your own record`);
  return outcomeOf(t);
}
