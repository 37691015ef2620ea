import { z } from 'zod';
import { isObject, type Json } from '../../common/json';
import type { Profile } from '../../config/profile';
import { anyCase, ifReadable, listOf, readMeta, wholeNumber } from '../../match-connect/envelope';
import { stringifyJson } from '../../match-connect/json';
import type { Receipt } from '../../translation/core/delivery';
import type { Api } from './api';
import { asFault, WmdaFault } from './fault';
import { asDetail, readReply } from './reply';

/** What waits under one key of `availableMessages`. */
export interface Available {
  key: string;
  count: number;
  numbers: number[];
}

export interface Retrieved {
  /** One `{originalMessage, metaInformation}`. */
  message: Json;
  referenceMessageId?: string;
  number?: number;
}

export interface Selection {
  limit: number;
  messageSequenceNumber?: number;
}

const keyOverview = anyCase({ count: ifReadable(wholeNumber), sequenceNumbers: ifReadable(listOf(wholeNumber)) });

const overview = anyCase({
  totalMessages: ifReadable(wholeNumber),
  messagesReadyForRetrieval: z.record(z.string(), keyOverview.nullable()).nullish(),
}).refine((reply) => reply.messagesReadyForRetrieval || reply.totalMessages === 0);

const summary = anyCase({
  generalInformation: ifReadable(anyCase({ totalCount: ifReadable(wholeNumber) })),
  messages: z.custom<Json>().optional(),
  originalMessage: z.custom<Json>().optional(),
});

/** A reply counts as empty only if it says so. In version 1, a patient update is the reply itself. */
function messagesIn(reply: Json): Json[] | undefined {
  const { generalInformation, messages, originalMessage } = summary.safeParse(reply).data ?? {};
  if (Array.isArray(messages) && messages.length > 0) return messages;
  if (isObject(messages)) return [messages];
  if (isObject(originalMessage)) return [reply];
  const count = generalInformation?.totalCount;
  const hasOthers = Object.entries(isObject(reply) ? reply : {}).some(
    ([key, value]) =>
      !/^(generalInformation|metaInformation)$/i.test(key) &&
      typeof value === 'object' &&
      Object.keys(value ?? {}).length > 0,
  );
  return !hasOthers && (count === undefined ? Array.isArray(messages) : count === 0) ? [] : undefined;
}

const retrieval = z.custom<Json>().transform(messagesIn).pipe(z.array(z.custom<Json>()));

/** Match-Connect's messages and its queue. Every method throws a `WmdaFault` when it fails. */
export class ConnectClient {
  constructor(
    private readonly api: Api,
    private readonly profile: Profile,
  ) {}

  async send(path: string, body: Buffer): Promise<Receipt> {
    const reply = await this.api.post(path, body);
    const { referenceMessageId, responseType, wmdaRemarks } = readMeta(readReply(z.unknown(), reply, path));
    if (responseType?.toLowerCase() === this.profile.failedResponseType.toLowerCase()) {
      const cause = `WMDA answered ${path} with the responseType ${this.profile.failedResponseType}.`;
      throw new WmdaFault('WMDA_NOT_DELIVERED', cause, { detail: asDetail(wmdaRemarks) });
    }
    if (!referenceMessageId || !/^[ -~]{1,200}$/.test(referenceMessageId)) {
      throw new WmdaFault('WMDA_REPLY_UNREADABLE', `The reply of ${path} has no usable referenceMessageId.`);
    }
    return { referenceMessageId, remarks: wmdaRemarks };
  }

  /** The keys that have messages. */
  async available(): Promise<Available[]> {
    const path = this.profile.paths.available;
    const { messagesReadyForRetrieval } = readReply(overview, await this.api.callPlainly('GET', path), path);
    return Object.entries(messagesReadyForRetrieval ?? {})
      .map(([key, ready]) => {
        const numbers = ready?.count === 0 ? [] : (ready?.sequenceNumbers ?? []);
        return { key, count: Math.max(ready?.count ?? 0, numbers.length), numbers };
      })
      .filter(({ count }) => count > 0);
  }

  peek(path: string, selection: Selection): Promise<Retrieved[]> {
    return this.retrieve(path, selection, true);
  }

  /** Deletes one message and returns it. Naming it by number leaves a way to recover it if the reply is lost. */
  consume(path: string, messageSequenceNumber: number): Promise<Retrieved[]> {
    return this.retrieve(path, { limit: 1, messageSequenceNumber }, false);
  }

  /** Asks for a deleted message back. Whether there was one shows in the next overview. */
  async recover(messageSequenceNumber: number): Promise<void> {
    try {
      await this.api.call('POST', this.profile.paths.recover, stringifyJson({ messageSequenceNumber }));
    } catch (error) {
      if (!asFault(error).final) throw error;
    }
  }

  private async retrieve(path: string, selection: Selection, shouldPeek: boolean): Promise<Retrieved[]> {
    const reply = await this.api.call('POST', path, stringifyJson({ ...selection, shouldPeek }));
    if (reply.status === 204) return [];
    return readReply(retrieval, reply, path).map((message) => {
      const { referenceMessageId, messageSequenceNumber } = readMeta(message);
      const number = messageSequenceNumber ?? selection.messageSequenceNumber;
      return { message, referenceMessageId, number };
    });
  }
}
