import type { Logger } from 'pino';
import { Injectable } from '@nestjs/common';
import { setImmediate as breathe } from 'node:timers/promises';
import type { Sql } from '../database/database';
import { type Pause, PAUSE } from '../emdis';
import { appendEntries, type NewEntry } from '../journal/journal';
import { logEntry } from '../journal/log-entry';
import { appendOrHold, asHeld } from '../journal/not-stored';
import { InjectLog } from '../runtime/inject';
import { Signals } from '../runtime/signals';

const CHUNK = { count: 200, bytes: 1024 * 1024 };
const CHUNKS_KEPT = 8;

export interface Received {
  /** As text, the ids of the largest file would take several times the memory. */
  ids: number[];
  /** Logs and signals. Call it after the commit. */
  announce(): Promise<void>;
}

async function* chunks(entries: Iterable<NewEntry | Pause>): AsyncGenerator<NewEntry[]> {
  let chunk: NewEntry[] = [];
  let bytes = 0;
  for (const entry of entries) {
    if (entry === PAUSE) {
      await breathe();
      continue;
    }
    chunk.push(entry);
    bytes += entry.content.length;
    if (chunk.length < CHUNK.count && bytes < CHUNK.bytes) continue;
    yield chunk;
    chunk = [];
    bytes = 0;
  }
  if (chunk.length > 0) yield chunk;
}

/** Where all that the hub sends enters the journal, be it by spool, HTTP or mail. */
@Injectable()
export class HubReceiver {
  constructor(
    @InjectLog() private readonly log: Logger,
    private readonly signals: Signals,
  ) {}

  /** Of a large file nothing but the ids is kept in memory: `entries` is called again for the log. */
  async receive(sql: Sql, entries: () => Iterable<NewEntry | Pause>, careful: boolean): Promise<Received> {
    const held = new Set<string>();
    const ids: number[] = [];
    let kept: NewEntry[][] | undefined = [];
    let storing: Promise<string[]> = Promise.resolve([]);
    for await (const chunk of chunks(entries())) {
      ids.push(...(await storing).map(Number));
      kept = kept && kept.length < CHUNKS_KEPT ? [...kept, chunk] : undefined;
      storing = careful ? appendOrHold(sql, chunk, held) : appendEntries(sql, chunk);
      // Postgres stores this chunk while the next is read. The race also takes note of a failure meanwhile.
      await Promise.race([storing, breathe()]);
    }
    ids.push(...(await storing).map(Number));

    const announce = async (): Promise<void> => {
      let logged = 0;
      for await (const chunk of kept ?? chunks(entries())) {
        if (logged > 0) await breathe();
        for (const entry of chunk) {
          const id = String(ids[logged++]);
          logEntry(this.log, { ...(held.has(id) ? asHeld(entry) : entry), id }, 'received');
        }
      }
      if (logged > 0) this.signals.raise('translate');
    };
    return { ids, announce };
  }
}
