import type { Answer, Seen } from './scripted-wmda';

export interface Queued {
  id?: string;
  number: number;
  key: string;
  path: string;
  deleted?: boolean;
}

const PLACES = {
  request: ['sampleRequest', 'sampleRequestRetrieve'],
  donor: ['typingResponse', 'extendedTypingDonorResponseRetrieve'],
  cord: ['typingResponse', 'extendedTypingCbuResponseRetrieve'],
  novel: ['novelty', 'noveltyRetrieve'],
} as const;

/** WMDA's queue, laid open so that a test can bend it between any two calls. */
export class ScriptedQueue {
  messages: Queued[] = [];
  mostPerCall = Infinity;
  mostListed = Infinity;

  add(number: number, place: keyof typeof PLACES = 'request', more: Partial<Queued> = {}): this {
    const [key, path] = PLACES[place];
    this.messages.push({ id: `m${number}`, number, key, path, ...more });
    this.messages.sort((a, b) => a.number - b.number);
    return this;
  }

  get unread(): Queued[] {
    return this.messages.filter(({ deleted }) => !deleted);
  }

  answer({ path, body }: Seen): Answer {
    if (path === 'availableMessages') return { body: this.overview() };
    const named = ({ number }: Queued) => (body.messageSequenceNumber ?? number) === number;
    if (path === 'recoverMessages') {
      const found = this.messages.filter(named);
      for (const message of found) message.deleted = false;
      return { status: found.length > 0 ? 200 : 400 };
    }
    const given = this.unread
      .filter((message) => message.path === path && named(message))
      .slice(0, Math.min(body.limit, this.mostPerCall));
    for (const message of given) message.deleted = !body.shouldPeek;
    const messages = given.map(({ id, number }) => ({
      originalMessage: { label: id ?? `nameless ${number}` },
      metaInformation: { referenceMessageId: id, sendingRegistry: 9992, messageSequenceNumber: number },
    }));
    return { body: { generalInformation: { totalCount: given.length }, messages } };
  }

  private overview(): object {
    const ready: Record<string, { Count: number; sequenceNumbers: number[] }> = {};
    for (const { key, number } of this.unread) {
      const entry = (ready[key] ??= { Count: 0, sequenceNumbers: [] });
      if (++entry.Count <= this.mostListed) entry.sequenceNumbers.push(number);
    }
    return { totalMessages: this.unread.length, messagesReadyForRetrieval: ready };
  }
}
