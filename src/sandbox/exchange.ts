import { randomUUID } from 'node:crypto';
import type { z } from 'zod';
import type { Faults } from './faults/faults';
import { type Body, writeJson } from './json';
import type { Settings } from './options';
import { Inbox, type Queued } from './queue/inbox';
import { invalid, Refusal } from './refusal';
import { check, type Message } from './rules/check';
import { type Endpoint, ENDPOINTS } from './rules/endpoints';
import type { Remark } from './rules/hla';
import { type Kind, messageSchemas } from './rules/messages';
import { type Version, VERSIONS } from './rules/versions';

export interface Meta {
  referenceMessageId: string;
  deliveredAtUtc: string;
  sendingRegistry: number;
  responseType?: string;
  wmdaRemarks?: Remark[];
  messageSequenceNumber: number;
  messageType: string;
}

export interface Posted {
  sender: number;
  receiver: number;
  path: string;
  /** Absent when `keepBodies` is false. */
  body?: Body;
  meta: Meta;
}

export interface Delivery {
  endpoint: Endpoint;
  receiver: number;
  message: Message;
  meta: Meta;
}

/** Match-Connect without its HTTP: it checks a message, stamps it and queues it for its receiver. */
export class Exchange {
  readonly posted: Posted[] = [];
  readonly version: Version;
  readonly endpoints: Endpoint[];
  onDelivery?: (delivery: Delivery) => void;
  private readonly schemas: Record<Kind, z.ZodType>;
  private readonly inboxes: Map<number, Inbox>;
  /** Who sent each message. Only v1 needs it, for a message response that names no receiver. */
  private readonly senders = new Map<string, number>();

  constructor(
    private readonly settings: Settings,
    private readonly faults: Faults,
  ) {
    this.version = VERSIONS[settings.profile];
    this.endpoints = ENDPOINTS[settings.profile];
    this.schemas = messageSchemas(this.version);
    const keys = this.endpoints.map(({ key }) => key);
    this.inboxes = new Map(settings.registries.map(({ ion }) => [ion, new Inbox(keys, settings.now)]));
  }

  inbox(ion: number, field = 'ion'): Inbox {
    const inbox = this.inboxes.get(ion);
    if (!inbox) throw invalid(`${field}: ${ion} is not a registry of this sandbox`);
    return inbox;
  }

  /** `vet` may still refuse a message that has passed the published rules. */
  post(sender: number, path: string, body: unknown, vet?: (message: Message) => void): Meta {
    this.inbox(sender, 'sender');
    const endpoint = this.endpoints.find(({ send }) => send === path);
    if (!endpoint?.kind) throw new Refusal(404, `Profile ${this.version.profile} has no send endpoint ${path}.`);
    const wmdaRemarks = check(this.schemas[endpoint.kind], body, sender, this.version);
    const message = body as Message;
    const receiver = this.receiverOf(message);
    const inbox = this.inbox(receiver, 'receivingRegistry');
    vet?.(message);

    const queued = this.faults.onQueue(inbox, endpoint.retrieve);
    const meta = this.stamp(inbox, endpoint, sender);
    if (wmdaRemarks.length > 0) Object.assign(meta, { responseType: 'Warning', wmdaRemarks });
    queued(this.enqueue(inbox, endpoint, meta.messageSequenceNumber, message, meta));
    this.posted.push({ sender, receiver, path, ...(this.settings.keepBodies && { body: message }), meta });
    if (this.version.profile === 'v1') this.senders.set(meta.referenceMessageId, sender);
    this.onDelivery?.({ endpoint, receiver, message, meta });
    return meta;
  }

  /** Queues anything, unchecked. A `messageSequenceNumber` in `given` becomes its place, which can leave a gap. */
  inject(receiver: number, retrieve: string, originalMessage: unknown, given: Partial<Meta> | Body = {}): Meta {
    const inbox = this.inbox(receiver);
    const key = retrieve.replace(/Retrieve$/, '');
    const endpoint = this.endpoints.find((known) => known.retrieve === retrieve) ?? { retrieve, key, messageType: key };
    // Alerts come from WMDA, whose own ION is not published.
    const sender =
      endpoint.key === 'alert' ? 0 : ([...this.inboxes.keys()].find((ion) => ion !== receiver) ?? receiver);
    const meta = { ...this.stamp(inbox, endpoint, sender), ...given };
    const number = Number.isSafeInteger(meta.messageSequenceNumber) ? meta.messageSequenceNumber : inbox.nextNumber;
    if (inbox.holds(number)) throw invalid(`messageSequenceNumber: ${number} belongs to an unread message`);
    this.enqueue(inbox, endpoint, number, originalMessage, meta);
    return meta;
  }

  private receiverOf({ receivingRegistry, organisationResponse }: Message): number {
    const receiver = receivingRegistry ?? this.senders.get(organisationResponse?.referenceMessageId ?? '');
    if (receiver === undefined) throw invalid('organisationResponse.referenceMessageId: names no known message');
    return Number(receiver);
  }

  private stamp(inbox: Inbox, { messageType }: Endpoint, sendingRegistry: number): Meta {
    return {
      referenceMessageId: randomUUID(),
      deliveredAtUtc: new Date(this.settings.now()).toISOString(),
      sendingRegistry,
      ...(this.version.success && { responseType: this.version.success }),
      messageSequenceNumber: inbox.nextNumber,
      messageType,
    };
  }

  private enqueue(inbox: Inbox, endpoint: Endpoint, number: number, originalMessage: unknown, meta: Meta): Queued {
    const json = writeJson({ originalMessage, metaInformation: meta });
    const message = { number, retrieve: endpoint.retrieve, key: endpoint.key, deliveredAt: this.settings.now(), json };
    inbox.add(message);
    return message;
  }
}
