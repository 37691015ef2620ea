import type { JsonObject } from '../../common/json';
import type { ConnectType } from '../../config/profile';
import { ADDRESSING, type FieldName, type Statement, type StatementType } from '../../emdis';
import type { Reference, Telling } from '../facts/records';
import { carryOut, type Gap, MISSING } from '../fields/carry';
import { type Pairing, Additions } from '../fields/pairing';
import { type FmlAccount, FieldAccount } from '../fields/field-account';
import { warningsOf } from '../fields/losses';
import { Refusal } from '../fields/stops';
import type { AfterDelivery } from './delivery';
import { type TranslationContext, Translation } from './translation';

/** Dropped on purpose from any message. */
export const DATES_OF_SENDING: FieldName[] = ['REQ_DATE', 'SENT_DATE'];
export const IDS: FieldName[] = ['P_ID', 'D_ID', 'CB_ID', 'D_GRID', 'REF_CODE', 'ACK_ID'];

/** The translation of one of the hub's statements. */
export class Outbound extends Translation {
  readonly type: StatementType;
  /** The statement's values. Taking one accounts for it, and what nobody takes goes as text. */
  readonly from: FmlAccount;
  /** The MSG_ACK that the hub is owed. */
  ackId?: string;
  correlationId?: string;
  /** What the statement tells the partner if it goes as text. */
  tellsAsText?: Telling[];

  constructor(
    context: TranslationContext,
    readonly statement: Statement,
  ) {
    super(context);
    this.type = statement.type;
    this.from = FieldAccount.of(statement.fields);
    const ackId = this.from.take('ACK_ID');
    this.ackId = context.alsoOnEmdis ? undefined : ackId;
    this.from.takeEach([...ADDRESSING, ...DATES_OF_SENDING], 'dropped');
  }

  need(field: FieldName): string {
    const value = this.from.take(field);
    if (value === undefined) throw new Refusal('FIELD_MISSING', `${field} ${MISSING}`);
    return value;
  }

  carry(table: readonly Pairing[], type: ConnectType, message: JsonObject): Gap[] {
    return carryOut(table, this.from, message, this.rules(type), this.messageContext(this.type));
  }

  /** What to remember about a post that stands for this statement. */
  afterDelivery(posted: Partial<Reference['detail']> = {}): AfterDelivery & { posted: Reference['detail'] } {
    return {
      correlationId: this.correlationId,
      posted: { types: [this.type], onEmdis: this.context.alsoOnEmdis, ...posted },
    };
  }

  /** Takes back what was carried, so that the whole statement goes as text. */
  asText(): void {
    this.additions = new Additions();
    this.from.forget();
    this.from.takeEach([...ADDRESSING, ...DATES_OF_SENDING], 'dropped');
    this.from.takeEach(IDS, 'carried');
  }

  /** Sends as text whatever has found no place, and sees to the hub's WARNING and MSG_ACK. */
  finish(): void {
    const { text, remarkWords } = this.additions;
    const sendable = this.messageIds.donor !== undefined;
    const lines = [...this.from.takeRest(sendable ? 'text' : 'remembered'), ...remarkWords, ...text];
    if (sendable && lines.length > 0) this.sendText(lines);
    for (const warning of warningsOf(this.additions)) this.replyToHub('WARNING', this.type, warning);
    if (!this.ackId || this.ending) return;
    const own = this.posts.find(
      ({ afterDelivery }) => afterDelivery.posted && afterDelivery.posted.role !== 'companion',
    )?.afterDelivery.posted;
    if (own) own.ackId = this.ackId;
    else this.acknowledgeToHub(this.ackId);
  }

  private sendText(lines: string[]): void {
    const [main] = this.posts;
    const text = [`${main ? 'More about' : 'EMDIS message'} ${this.subject(this.type)}:`, ...lines].join('\n');
    if (main?.afterDelivery.posted?.role === 'request') main.afterDelivery.text = text;
    else this.textToPartner(text, { ...this.afterDelivery({ role: main && 'companion' }), tells: this.tellsAsText });
  }
}
