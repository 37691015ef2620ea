import type { ErrorCode } from '../../common/codes';
import type { JsonObject } from '../../common/json';
import type { Local, Mappings, Partner } from '../../config/mapping';
import { partnerByCode } from '../../config/partners';
import type { ConnectType, Profile } from '../../config/profile';
import {
  entriesOf,
  type Fields,
  type FieldsInWork,
  fieldsOf,
  fitCharset,
  type MessageType,
  type Statement,
  type StatementType,
} from '../../emdis';
import { FieldRules } from '../../match-connect/field-rules';
import type { MessageDraft, Messages } from '../../match-connect/messages';
import { writeMessage } from '../../match-connect/write-message';
import type { Facts } from '../facts/facts';
import { laneOf } from '../facts/lanes';
import type { Stopped } from '../facts/records';
import type { EntryType } from '../facts/request-kinds';
import type { Version } from '../facts/version';
import type { MessageContext } from '../fields/carry';
import { cut } from '../fields/codecs';
import { dayOf } from '../fields/dates';
import type { MessageIds } from '../fields/ids';
import { Additions, type Change } from '../fields/pairing';
import { Hold, Refusal, Wait } from '../fields/stops';
import { breakUp, pagesOf } from '../fields/text';
import {
  type Delivery,
  GATEWAY,
  type ToOldEcs,
  type ReportedChange,
  type AfterDelivery,
  type ToWmda,
} from './delivery';

/** All that a translation depends on, beside the message. */
export interface TranslationContext {
  mappings: Mappings;
  facts: Facts;
  partner: Partner;
  now: Date;
  /** No old ECS runs beside the gateway, so EMDIS gets only what an unfinished request there calls for. */
  withoutEcs?: boolean;
  /** The statement has gone on EMDIS too, so the partner acknowledges it there, and nobody denies it. */
  alsoOnEmdis?: boolean;
  /** The statement is from an archive. It is learnt from, and nobody is told. */
  archived?: boolean;
  entry: {
    id: string;
    lane?: string;
    receivedAt: Date;
    /** When its sender said it, if that is not when it was received. */
    version?: Version;
    /** The code with which it last waited or was held. */
    lastCode?: string;
    /** It has waited as long as it may. */
    expired: boolean;
  };
}

/** The same, before the message's partner is known. */
export type BaseContext = Omit<TranslationContext, 'partner'>;

const REMARK_LENGTH = 120;

/** One message on its way through: what it is about, and the messages that it has given so far. */
export class Translation {
  readonly facts: Facts;
  readonly local: Local;
  readonly partner: Partner;
  readonly profile: Profile;
  messageIds: MessageIds = {};
  additions = new Additions();
  /** What was changed in reading the message, whatever becomes of it then. */
  readonly tidied: Change[] = [];
  /** For the journal, so without values. */
  readonly notes: string[] = [];
  readonly statements: Statement[] = [];
  readonly posts: ToWmda[] = [];
  readonly afterHubDelivery: AfterDelivery = {};
  readonly forEcs: ToOldEcs[] = [];
  /** What the message gives other partners, or the hub in their name. */
  private readonly others: Translation[] = [];
  readonly donorChanges: ReportedChange[] = [];
  /** Waiting or held entries that this message makes void. */
  readonly withdrawn: Stopped[] = [];
  /** Wakes the entries that wait for these keys. */
  readonly wakes: string[] = [];
  /** Ends as refused or held, yet keeps its messages and facts. A stop that is thrown keeps none. */
  ending?: Hold | Refusal;
  unlearnt?: string;

  constructor(readonly context: TranslationContext) {
    ({ facts: this.facts, partner: this.partner } = context);
    ({ local: this.local, profile: this.profile } = context.mappings);
  }

  get version(): Version {
    const { version, id, receivedAt } = this.context.entry;
    return version ?? { at: receivedAt.getTime(), id: Number(id) };
  }

  /** A translation of its own for what follows from this one for some partner. Nothing, if that has no mapping. */
  alsoFor(hubCode: string, messageIds: MessageIds = {}): Translation | undefined {
    const partner = partnerByCode(this.context.mappings, hubCode);
    if (!partner) return undefined;
    const other = Object.assign(new Translation({ ...this.context, partner }), { messageIds });
    this.others.push(other);
    return other;
  }

  messageContext(type: StatementType, additions = this.additions): MessageContext {
    return { profile: this.profile, partner: this.partner, messageIds: this.messageIds, additions, type };
  }

  rules(type: ConnectType): FieldRules {
    return FieldRules.for(this.profile, type);
  }

  /** Waits for a fact, and ends as `then` says when the time is up. */
  waitFor(key: string, code: ErrorCode, cause: string, then: 'refuse' | 'hold'): never {
    if (!this.context.entry.expired) throw new Wait(code, cause, key);
    throw then === 'refuse' ? new Refusal(code, cause) : new Hold(code, cause, key);
  }

  /** Writes a statement to the hub, with those of the message's ids that its type has. */
  toHub(type: MessageType, fields: Fields, messageIds = this.messageIds): void {
    const { patient, donor, refCode } = messageIds;
    const listed = fieldsOf(type);
    const ids = {
      P_ID: listed?.has('P_ID') ? patient : undefined,
      ...(listed?.has('D_ID') && {
        D_ID: donor?.id || undefined,
        D_GRID: (donor?.type === 'adult' && donor.connectId) || undefined,
        CB_ID: donor?.type === 'cbu' && listed.has('CB_ID') ? donor.id : undefined,
      }),
      REF_CODE: listed?.has('REF_CODE') ? refCode : undefined,
    };
    const all: FieldsInWork = {
      HUB_SND: this.partner.hubCode,
      HUB_RCV: this.local.hubCode,
      REG_SND: String(this.partner.ion).padStart(4, '0'),
      REG_RCV: String(this.local.ion).padStart(4, '0'),
    };
    for (const [name, value] of [...entriesOf(ids), ...entriesOf(fields)]) if (value) all[name] = value;
    this.statements.push({ type, fields: all });
  }

  textToHub(text: string, messageIds = this.messageIds): void {
    const spelled = fitCharset(text, this.partner.charset);
    if (spelled !== text) this.additions.changed.push({ field: 'TXT_LINE', how: 'respelled for FML' });
    for (const page of pagesOf(spelled))
      this.toHub('TXT_MSG', { SENT_DATE: dayOf(this.context.now), ...page }, messageIds);
  }

  /** Tells the hub about one of its messages. Words beyond what REMARK takes follow as TXT_MSG. */
  replyToHub(reply: 'WARNING' | 'MSG_DEN', about: EntryType | undefined, words: string, origin = GATEWAY): void {
    const remark = fitCharset(words, this.partner.charset).trim() || 'No reason was given';
    if (remark !== words) this.additions.changed.push({ field: 'REMARK', how: 'respelled for FML' });
    this.toHub(reply, { MSG_CODE: cut(about ?? '', 10), ORG_DEN: origin, REMARK: cut(remark, REMARK_LENGTH) });
    if (remark.length > REMARK_LENGTH) this.textToHub(`${reply} about ${this.subject(about)}:\n${remark}`);
  }

  acknowledgeToHub(ackId: string): void {
    this.toHub('MSG_ACK', { ACK_ID: ackId, ACK_DATE: dayOf(this.context.now) });
  }

  subject(type: EntryType | undefined): string {
    return [type, this.messageIds.refCode].filter(Boolean).join(' ');
  }

  /** Posts a message. The patient's and donor's ids are added unless it has blocks for them. */
  post<Type extends ConnectType>(
    type: Type,
    message: MessageDraft<Type>,
    afterDelivery: AfterDelivery,
    messageIds = this.messageIds,
    partner = this.partner,
  ): void {
    const { send, sendCord } = this.profile.messages[type];
    const path = (messageIds.donor?.type === 'cbu' && sendCord) || send;
    if (!path) throw new Refusal('NO_COUNTERPART', `Profile ${this.profile.name} has no ${type} message`);
    const { patient, wmdaId, donor, refCode } = messageIds;
    const whole: JsonObject = { ...message, receivingRegistry: partner.ion };
    if (wmdaId !== undefined) whole.patient ??= { wmdaId };
    if (donor) whole.donor ??= { donorType: donor.type, donorId: donor.connectId };
    this.posts.push({
      queue: 'wmda',
      partner: partner.hubCode,
      type,
      lane: laneOf('outbound', partner.hubCode, patient),
      patient,
      donor: donor?.id,
      refCode,
      call: { name: 'send', path },
      body: writeMessage(type, whole, this.profile),
      afterDelivery: {
        ...afterDelivery,
        posted: afterDelivery.posted && { donor: donor?.id, refCode, ...afterDelivery.posted },
      },
    });
  }

  /** The fields by which a follow-up names its request. */
  citation({ referenceMessageId, requestId } = this.messageIds): MessageDraft<'documents'> {
    return { referenceMessageId, requestId: this.profile.requestIdInFollowUps ? requestId : undefined };
  }

  textToPartner(
    text: string,
    afterDelivery: AfterDelivery,
    messageIds = this.messageIds,
    partner = this.partner,
  ): void {
    for (const piece of breakUp(text, this.rules('text').of('text').length ?? Infinity, '\n')) {
      this.post('text', { ...this.citation(messageIds), text: piece }, afterDelivery, messageIds, partner);
    }
  }

  /** Sends a message response. All that answer one message share a lane, so a `deny` follows its `acknowledge`. */
  respond(
    to: { id: string; retrievedAt: string },
    responseType: Messages['messageResponse']['responseType'],
    words?: string,
  ): void {
    const remark = words && cut(words, this.rules('messageResponse').of('remark').length ?? Infinity);
    const message = { retrievedAtUtc: to.retrievedAt, referenceMessageId: to.id, responseType, remark };
    this.post('messageResponse', message, {}, { patient: this.messageIds.patient, refCode: this.messageIds.refCode });
    (this.posts.at(-1) as ToWmda).lane = `response ${to.id}`;
  }

  deliveries(): Delivery[] {
    const { statements, messageIds } = this;
    const own = [...this.forEcs, ...this.posts];
    const others = this.others.flatMap((other) => other.deliveries());
    if (statements.length === 0) return [...own, ...others];
    const file = {
      queue: 'hub' as const,
      partner: this.partner.hubCode,
      type: [...new Set(statements.map(({ type }) => type))].join(' '),
      patient: messageIds.patient,
      donor: messageIds.donor?.id,
      refCode: messageIds.refCode,
      statements,
      afterDelivery: this.afterHubDelivery,
    };
    return [...own, file, ...others];
  }
}
