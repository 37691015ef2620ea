import type { ConnectType } from '../../config/profile';
import { losesMeaning, type MessageType } from '../../emdis';
import type { Path } from '../../match-connect/messages';
import type { ConnectMessage } from '../../match-connect/read-message';
import type { Reference } from '../facts/records';
import { carryIn, type Gap, MISSING } from '../fields/carry';
import { isRespelled } from '../fields/codecs';
import { asText, FieldAccount, type JsonAccount } from '../fields/field-account';
import { firstFew, warningsOf } from '../fields/losses';
import { Additions, type Pairing } from '../fields/pairing';
import { Hold, Refusal } from '../fields/stops';
import { subjectsOf } from './delivery';
import { Translation, type TranslationContext } from './translation';

export const DONOR_IDS: Path[] = ['donor.donorId', 'donor.grid', 'donor.cordId'];
const IDS: Path[] = [
  'referenceMessageId',
  'requestId',
  'patient.wmdaId',
  'donor.donorType',
  'attachment',
  ...DONOR_IDS,
];
const LONGEST_ID = 200;

/** These are never answered, so that two gateways cannot answer each other for ever. */
export const UNANSWERED: readonly ConnectType[] = ['messageResponse', 'alert', 'alertUpdate', 'ping'];

/** The translation of one message from Match-Connect. */
export class Inbound extends Translation {
  /** The message's values. Taking one accounts for it, and what nobody takes goes as text. */
  readonly from: JsonAccount;
  /** What to remember about the message, beside its ids. */
  readonly remembered: Partial<Reference['detail']> = {};
  correlationId?: string;
  /** It is passed on and acknowledged, and then held for an operator to see. */
  notice?: Hold;

  constructor(
    context: TranslationContext,
    readonly type: ConnectType,
    readonly message: ConnectMessage,
  ) {
    super(context);
    this.from = new FieldAccount(message.values);
    this.from.takeEach(['receivingRegistry'], 'dropped');
  }

  /** An id or a code, as text. */
  id(path: Path): string | undefined {
    const value = this.from.take(path);
    if (value === undefined) return undefined;
    if (typeof value === 'object' || String(value).length > LONGEST_ID) {
      throw new Refusal('FIELD_VALUE', `${path} is not a single value of up to ${LONGEST_ID} characters`);
    }
    return String(value);
  }

  need(path: Path): string {
    const value = this.id(path);
    if (value === undefined) throw new Refusal('FIELD_MISSING', `${path} ${MISSING}`);
    return value;
  }

  wmdaId(): number | undefined {
    const id = this.id('patient.wmdaId');
    if (id !== undefined && !/^\d{1,15}$/.test(id)) throw new Refusal('FIELD_VALUE', 'patient.wmdaId is not a number');
    return id === undefined ? undefined : Number(id);
  }

  carry(
    table: readonly Pairing[],
    type: MessageType,
    fields: Record<string, string>,
    additions = this.additions,
  ): Gap[] {
    return carryIn(table, this.from, fields, this.messageContext(type, additions));
  }

  /** Takes back what was carried, so that the whole message goes as text. */
  asText(): void {
    this.additions = new Additions();
    this.from.forget();
    this.from.takeEach(['receivingRegistry'], 'dropped');
    this.from.takeEach(IDS, 'carried');
  }

  answer(responseType: 'acknowledge' | 'warning' | 'deny', words?: string): void {
    const { id } = this.message;
    if (id) this.respond({ id, retrievedAt: this.context.entry.receivedAt.toISOString() }, responseType, words);
  }

  /** Writes as text whatever has found no place, and sees to the partner's `acknowledge`. */
  finish(): void {
    const { id, remarks } = this.message;
    if (!(this.ending instanceof Refusal)) {
      this.writeText([...this.respellings(), ...remarks.map((remark) => `WMDA remarks: ${remark}`)]);
      this.warnOfScript();
    }
    if (!id || UNANSWERED.includes(this.type)) return;
    this.remember(id);
    if (this.ending) return;
    const retrievedAt = this.context.entry.receivedAt.toISOString();
    const warning = warningsOf(this.additions).join('. ') || undefined;
    if (this.statements.length > 0) this.afterHubDelivery.acknowledge = { id, retrievedAt, warning };
    else this.answer(warning ? 'warning' : 'acknowledge', warning);
    this.ending = this.notice;
  }

  private writeText(remarks: string[]): void {
    const lines = [...this.additions.text, ...this.from.takeRest('text'), ...this.additions.remarkWords, ...remarks];
    if (lines.length === 0) return;
    const known = this.statements.some(({ type }) => type !== 'TXT_MSG');
    const heading = `${known ? 'More about' : 'Match-Connect'} ${this.subject(this.type)}:`;
    this.textToHub([heading, ...lines].join('\n'));
  }

  /** The hub would take the text for the original of a value that did not fit its field. */
  private respellings(): string[] {
    const names = this.additions.changed.flatMap(({ field, loss }) =>
      loss && isRespelled(asText(this.from.peek(field as Path) ?? ''), this.partner) ? field : [],
    );
    if (names.length === 0) return [];
    const where = `The gateway's console has the original, as message ${this.context.entry.id}.`;
    return [`Respelled in this text: ${firstFew([...new Set(names)], ', ')}.`, where];
  }

  /** Nobody can post a parcel to a transliterated address, so both sides must know of it. */
  private warnOfScript(): void {
    const { charset } = this.partner;
    const lossy = this.from
      .all()
      .filter(({ value }) => typeof value !== 'number' && losesMeaning(asText(value), charset));
    if (lossy.length === 0 || this.statements.length === 0) return;
    const written = new Set([...this.from.named('carried'), ...this.from.named('text')]);
    const names = lossy.flatMap(({ name }) => (written.has(name) ? name : []));
    if (names.length === 0) return;
    for (const field of names) this.additions.changed.push({ field, how: 'transliterated, and both sides warned' });
    const listed = firstFew(names, ', ');
    this.additions.warnings.push(
      `The registry's system cannot show this script, and got a transliteration of ${listed}. Please send that in Latin letters`,
    );
    this.textToHub(
      [
        `Warning about ${this.subject(this.type)}: these came in another script and were transliterated, so do not rely on their spelling.`,
        listed,
        `The gateway's console has the original, as message ${this.context.entry.id}.`,
      ].join('\n'),
    );
  }

  private remember(id: string): void {
    const { entry } = this.context;
    if (this.facts.references.find('reference', id).some(({ entryId }) => entryId !== entry.id)) {
      throw new Hold('REFERENCE_REUSED', 'Its referenceMessageId already names another message');
    }
    const { patient, donor, refCode } = this.messageIds;
    const types = [...new Set(this.statements.map(({ type }) => type))];
    const told = subjectsOf(this.afterHubDelivery);
    this.facts.references.put({
      id,
      partner: this.partner.hubCode,
      direction: 'inbound',
      entryId: entry.id,
      patient,
      correlationId: this.correlationId,
      detail: {
        types,
        donor: donor?.id,
        refCode,
        retrievedAt: entry.receivedAt.toISOString(),
        told,
        ...this.remembered,
      },
    });
  }
}
