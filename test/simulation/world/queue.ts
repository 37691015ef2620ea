import { ENDPOINTS } from '../wire/endpoints';

interface Queued {
  key: string;
  retrieve: string;
  content: object;
}

/** One registry's queue at Match-Connect. */
export class Queue {
  private readonly waiting = new Map<number, Queued>();
  private last = 0;

  get size(): number {
    return this.waiting.size;
  }

  add(path: string, originalMessage: object, referenceMessageId: string, sendingRegistry: number, time: number): void {
    const { key, retrieve } = ENDPOINTS.get(path)!;
    const messageSequenceNumber = ++this.last;
    const deliveredAtUtc = new Date(time).toISOString();
    const metaInformation = { referenceMessageId, deliveredAtUtc, sendingRegistry, messageSequenceNumber };
    this.waiting.set(messageSequenceNumber, { key, retrieve, content: { originalMessage, metaInformation } });
  }

  overview(): object {
    const ready: Record<string, { count: number; sequenceNumbers: number[] }> = {};
    for (const [number, { key }] of this.waiting) {
      const listed = (ready[key] ??= { count: 0, sequenceNumbers: [] });
      listed.count = listed.sequenceNumbers.push(number);
    }
    return { totalMessages: this.size, messagesReadyForRetrieval: ready };
  }

  retrieve(path: string, { limit = 1, shouldPeek, messageSequenceNumber }: any): object {
    const messages: object[] = [];
    for (const number of messageSequenceNumber ? [messageSequenceNumber] : this.waiting.keys()) {
      const queued = this.waiting.get(number);
      if (queued?.retrieve !== path) continue;
      if (!shouldPeek) this.waiting.delete(number);
      if (messages.push(queued.content) >= limit) break;
    }
    return { generalInformation: {}, messages };
  }
}
