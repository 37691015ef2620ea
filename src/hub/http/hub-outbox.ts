import { Injectable } from '@nestjs/common';
import { Failure } from '../../common/failure';
import type { Mappings, Partner } from '../../config/mapping';
import { Database, type Sql } from '../../database/database';
import { appendAudit, type Caller } from '../../journal/audit';
import { DeliveryResults } from '../../journal/delivery-results';
import type { Entry } from '../../journal/journal';
import { LastCheck } from '../../journal/last-check';
import { lockTranslation } from '../../journal/translate-queue';
import { InjectMappings } from '../../runtime/inject';
import { dropNumbers } from '../delivery-queries';
import { type Head, headsForHub, hubEntriesById, numberOffers } from '../offer-queries';
import { SpoolMarks } from '../spool/spool-marks';

const PAGE_BYTES = 4 * 1024 * 1024;

/** Merges the partners' queues and keeps each one's order. It takes at least one message, however large. */
function oldestFirst(queues: readonly Head[][], limit: number): Head[] {
  const left = queues.map((queue) => [...queue]);
  const page: Head[] = [];
  for (let bytes = 0; page.length < limit && bytes < PAGE_BYTES;) {
    const [oldest] = left.filter(({ length }) => length > 0).sort(([a], [b]) => Number(a?.id) - Number(b?.id));
    const head = oldest?.shift();
    if (!head) break;
    page.push(head);
    bytes += head.size;
  }
  return page;
}

export interface Offer {
  entry: Entry;
  number: number;
  charset: string;
}

export interface Confirmation {
  id: string;
  /** It had been confirmed or discarded before, and nothing changed. */
  repeated: boolean;
}

/**
 * The messages of partners with `transport: http`, which the hub fetches. They stay pending until it confirms them.
 * It needs no lead: numbering and confirming take the translation's lock, so any replica may serve the hub.
 */
@Injectable()
export class HubOutbox {
  private readonly partners: Partner[];
  private readonly codes: string[];

  constructor(
    @InjectMappings() mappings: Mappings,
    private readonly database: Database,
    private readonly results: DeliveryResults,
    private readonly lastCheck: LastCheck,
    private readonly marks: SpoolMarks,
  ) {
    this.partners = mappings.partners.filter(({ transport }) => transport === 'http');
    this.codes = this.partners.map(({ hubCode }) => hubCode);
  }

  async next(limit: number, hubCode?: string): Promise<Offer[]> {
    const { database } = this;
    const partners = this.partners.filter((partner) => partner.hubCode === (hubCode ?? partner.hubCode));
    if (hubCode && partners.length === 0) {
      throw new Failure('NOT_FOUND', 'No partner with this hub code has `transport: http` in its mapping file.');
    }
    await this.marks.requireOwnDatabase();
    const page = await pageOf(database, partners, limit);
    const offers = await this.offered(page.map(({ id }) => id));
    // A poll that finds nothing new takes no lock.
    if (offers.length === page.length) return offers;
    const { ids, announcements } = await database.transaction((sql) => this.numberedPage(sql, partners, limit));
    for (const announce of announcements) announce();
    return this.offered(ids);
  }

  async one(id: string): Promise<Offer> {
    const [offer] = await this.offered([id]);
    if (!offer) throw new Failure('NOT_FOUND', 'No such message is on offer. It may have been confirmed.');
    return offer;
  }

  /** Confirms all or none. */
  async confirm(given: readonly string[], caller: Caller): Promise<Confirmation[]> {
    const ids = [...new Set(given)];
    const { announce, found } = await this.database.transaction(async (sql) => {
      await lockTranslation(sql);
      const found = await hubEntriesById(sql, ids, this.codes);
      const stray = ids.find((id) => !found.some(({ entry, number }) => entry.id === id && number !== null));
      if (stray) throw new Failure('NOT_FOUND', `Message ${stray} was never offered. Nothing was confirmed.`);
      const due = found.filter(({ entry }) => entry.state === 'pending');
      if (due.length === 0) return { found };
      await appendAudit(sql, caller, 'hub.confirm', { messages: due.map(({ entry }) => entry.id) });
      const ended = due.map(({ entry }) => ({ entry, result: { status: 'delivered' } as const }));
      return { found, announce: await this.results.record(sql, ended) };
    });
    announce?.();
    return found.map(({ entry }) => ({ id: entry.id, repeated: entry.state !== 'pending' }));
  }

  /** A message gets its last check with its number, since the hub may have it from then on. */
  private async numberedPage(
    sql: Sql,
    partners: readonly Partner[],
    limit: number,
  ): Promise<{ ids: string[]; announcements: (() => void)[] }> {
    await lockTranslation(sql);
    const announcements: (() => void)[] = [];
    for (;;) {
      const ids = (await pageOf(sql, partners, limit)).map(({ id }) => id);
      const found = await hubEntriesById(sql, ids, this.codes);
      const due = found.filter(({ entry, number }) => number === null || entry.damaged).map(({ entry }) => entry);
      const { going, announce } = await this.lastCheck.run(sql, due);
      for (const { hubCode, firstSpoolNumber } of partners) {
        const own = going.filter(({ partner }) => partner === hubCode).map(({ id }) => id);
        await numberOffers(sql, hubCode, own, firstSpoolNumber);
      }
      if (!announce) return { ids, announcements };
      // Those that the check has ended make way for others.
      await dropNumbers(
        sql,
        due.filter((entry) => !going.includes(entry)).map(({ id }) => id),
      );
      announcements.push(announce);
    }
  }

  private async offered(ids: readonly string[]): Promise<Offer[]> {
    const found = await hubEntriesById(this.database, ids, this.codes);
    return found.flatMap(({ entry, number }) => {
      const partner = this.partners.find(({ hubCode }) => hubCode === entry.partner);
      const isOnOffer = partner && number !== null && entry.state === 'pending' && !entry.damaged;
      return isOnOffer ? { entry, number, charset: partner.charset } : [];
    });
  }
}

async function pageOf(sql: Sql, partners: readonly Partner[], limit: number): Promise<Head[]> {
  const queues: Head[][] = [];
  for (const { hubCode } of partners) queues.push(await headsForHub(sql, hubCode, limit));
  return oldestFirst(queues, limit);
}
