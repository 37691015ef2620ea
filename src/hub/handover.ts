import { Injectable } from '@nestjs/common';
import { summarise } from '../common/failure';
import type { Lead } from '../database/database';
import { isStoreOutage } from '../database/errors';
import { DeliveryResults, type EndedDelivery } from '../journal/delivery-results';
import type { Entry } from '../journal/journal';
import { isDueForLastCheck, LastCheck } from '../journal/last-check';
import type { BatchLimit } from '../journal/pending';
import { Troubles } from '../runtime/troubles';
import { dropNumbers } from './delivery-queries';
import { BATCH, type HubTransport } from './transport';

/** One ordered run of entries, and the transport that takes them. */
export interface Route {
  /** Names its trouble. */
  subject: string;
  transport: HubTransport;
  next(lead: Lead, limit: BatchLimit): Promise<Entry[]>;
  /** False until the transport has finished what was begun: at first, and after every failure. */
  recovered: boolean;
}

/** The steps of a delivery to the hub or to the old ECS: recover, last check, send, record. */
@Injectable()
export class Handover {
  constructor(
    private readonly results: DeliveryResults,
    private readonly lastCheck: LastCheck,
    private readonly troubles: Troubles,
  ) {}

  /** Hands over the route's next batch. It throws only what concerns every route. */
  async attempt(lead: Lead, route: Route): Promise<'served' | 'empty' | 'failed'> {
    try {
      const served = await this.serve(lead, route);
      this.troubles.end(route.subject);
      return served ? 'served' : 'empty';
    } catch (error) {
      if (lead.lost || isStoreOutage(summarise(error).code)) throw error;
      this.troubles.begin(route.subject, summarise(error));
      route.recovered = false;
      return 'failed';
    }
  }

  private async serve(lead: Lead, route: Route): Promise<boolean> {
    const { transport } = route;
    if (!route.recovered) await this.record(lead, await transport.recover(lead));
    route.recovered = true;
    const entries = await route.next(lead, { ...BATCH, count: transport.batchSize ?? BATCH.count });
    const going = await this.stillTrue(lead, entries);
    if (going.length > 0) await this.record(lead, await transport.send(lead, going));
    return entries.length > 0;
  }

  private async stillTrue(lead: Lead, entries: Entry[]): Promise<Entry[]> {
    if (!entries.some(isDueForLastCheck)) return entries;
    const { going, announce } = await lead.transaction((sql) => this.lastCheck.run(sql, entries));
    announce?.();
    return going;
  }

  /** An entry that was not delivered gives up its number. */
  private async record(lead: Lead, ended: EndedDelivery[]): Promise<void> {
    if (ended.length === 0) return;
    const undelivered = ended.filter(({ result }) => result.status !== 'delivered').map(({ entry }) => entry.id);
    const announce = await lead.transaction(async (sql) => {
      await dropNumbers(sql, undelivered);
      return this.results.record(sql, ended);
    });
    announce();
  }
}
