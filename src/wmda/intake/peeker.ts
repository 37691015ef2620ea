import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import type { Available, ConnectClient, Retrieved } from '../client/connect-client';
import { asFault, WmdaFault } from '../client/fault';
import { type Endpoint, endpointsOf, safeKey } from './endpoints';
import { inParallel } from './in-parallel';

/** A message that `availableMessages` has announced. */
export interface Listed {
  key: string;
  /** Absent if WMDA gave none, and its endpoints do not tell either. */
  number?: number;
}

export type Peeked = Retrieved & { number: number; endpoint: Endpoint };

/** The messages under an announced number, or why there are none. A restored backup can put two under one. */
export type Look = Listed & ({ messages: Peeked[]; fault?: undefined } | { fault: WmdaFault });

/** So many failed calls to an endpoint in one batch, and its other messages are not asked for. */
const MOST_FAILURES = 3;

/** Reads WMDA's queue without changing it. */
export class Peeker {
  constructor(
    private readonly settings: Settings,
    private readonly mappings: Mappings,
    private readonly connect: ConnectClient,
  ) {}

  /** What waits, in sequence order. If a key's numbers are cut short, the last of them is a horizon. */
  async list(): Promise<{ listed: Listed[]; horizons: number[] }> {
    const listed: Listed[] = [];
    const horizons: number[] = [];
    for (const available of await this.connect.available()) {
      const { key, count } = available;
      const numbers = [...new Set(await this.numbersOf(available))].sort((a, b) => a - b);
      if (numbers.length === 0) listed.push({ key });
      for (const number of numbers) listed.push({ key, number });
      if (count > Math.max(numbers.length, available.numbers.length)) horizons.push(...numbers.slice(-1));
    }
    return { listed: listed.sort((a, b) => (a.number ?? -1) - (b.number ?? -1)), horizons };
  }

  /** One look for each listed message, in the same order. */
  async peek(batch: readonly Listed[]): Promise<Look[]> {
    const looks = new Map<Listed, Look>();
    const keys = [...new Set(batch.map(({ key }) => key))];
    const width = this.settings.WMDA_CONCURRENCY;
    await inParallel(keys, width, async (key) => {
      const wanted = batch.filter((listed) => listed.key === key);
      const numbers = wanted.flatMap(({ number }) => number ?? []);
      const { found, faults } = await this.peekKey(key, numbers, Math.max(Math.floor(width / keys.length), 1));
      for (const listed of wanted) {
        const messages = found.filter(({ number }) => number === listed.number);
        looks.set(listed, messages.length > 0 ? { ...listed, messages } : { ...listed, fault: blame(listed, faults) });
      }
      return true;
    });
    return batch.flatMap((listed) => looks.get(listed) ?? []);
  }

  private async numbersOf({ key, numbers }: Available): Promise<number[]> {
    if (numbers.length > 0) return numbers;
    const limit = this.settings.WMDA_RETRIEVE_LIMIT;
    const peeks = endpointsOf(key, this.mappings).map(({ path }) => this.connect.peek(path, { limit }));
    const replies = await Promise.allSettled(peeks);
    return replies.flatMap((reply) =>
      reply.status === 'fulfilled' ? reply.value.flatMap(({ number }) => number ?? []) : [],
    );
  }

  private async peekKey(
    key: string,
    numbers: number[],
    width: number,
  ): Promise<{ found: Peeked[]; faults: WmdaFault[] }> {
    const found: Peeked[] = [];
    const faults: WmdaFault[] = [];
    const missing = new Set(numbers);
    const ask = async (endpoint: Endpoint, limit: number, number?: number): Promise<number | WmdaFault> => {
      const reply = await this.connect.peek(endpoint.path, { limit, messageSequenceNumber: number }).catch(asFault);
      if (reply instanceof WmdaFault) {
        faults.push(reply);
        return reply;
      }
      for (const message of reply) {
        if (message.number === undefined) continue;
        found.push({ ...message, number: message.number, endpoint });
        missing.delete(message.number);
      }
      return reply.length;
    };

    // A call may give one message whatever the limit, or fail for one message's sake. The rest are asked for by number.
    const promising: Endpoint[] = [];
    for (const endpoint of endpointsOf(key, this.mappings)) {
      const got = await ask(endpoint, Math.max(numbers.length, 1));
      if (typeof got === 'number' ? got > 0 : got.handling !== 'held' && !got.outage) promising.push(endpoint);
    }
    for (const endpoint of promising) {
      let failures = 0;
      await inParallel([...missing], width, async (number) => {
        const got = await ask(endpoint, 1, number);
        return typeof got === 'number' || got.final || (!got.outage && ++failures < MOST_FAILURES);
      });
    }
    return { found, faults };
  }
}

/** Of several faults, one that may pass counts: the message may well be behind it. */
function blame({ key, number }: Listed, faults: readonly WmdaFault[]): WmdaFault {
  const cause = `WMDA lists message ${number ?? 'without a number'} under ${safeKey(key)}, but does not hand it out.`;
  const byWait = [...faults].sort((a, b) => b.retryAfterMs - a.retryAfterMs);
  return byWait.find(({ final }) => !final) ?? faults[0] ?? new WmdaFault('WMDA_NOT_RETRIEVED', cause);
}
