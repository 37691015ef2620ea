import { Injectable } from '@nestjs/common';
import { summarise } from '../../common/failure';
import type { Partner } from '../../config/mapping';
import type { Lead } from '../../store/database';
import { dropNumbers, nextForHub, partnersWithPending } from '../../store/hub-delivery';
import { isStoreOutage } from '../../store/outage';
import { Runtime } from '../runtime';
import { Translator } from '../translate/translator';
import { Worker } from '../worker';
import { SpoolTransport } from './spool/spool-transport';
import type { HubTransport, Outcome } from './transport';

const TRANSPORTS: Partial<Record<Partner['transport'], new (runtime: Runtime, partner: Partner) => HubTransport>> = {
  spool: SpoolTransport,
};

const BATCH = { count: 100, bytes: 4 * 1024 * 1024 };
const PAUSE_AFTER_FAILURE_MS = 500;

interface Route {
  hubCode: string;
  transport: HubTransport;
  recovered: boolean;
  notBefore: number;
}

/** Hands translated messages to the hub: one batch for each partner in turn, each partner's in order. */
@Injectable()
export class HubDelivery extends Worker {
  private routes: Route[] = [];

  constructor(
    runtime: Runtime,
    private readonly translator: Translator,
  ) {
    super(runtime, 'hub-delivery');
  }

  protected override async resume(): Promise<void> {
    this.routes = this.runtime.mappings.partners.flatMap((partner) => {
      const Transport = TRANSPORTS[partner.transport];
      if (!Transport) return [];
      const transport = new Transport(this.runtime, partner);
      return { hubCode: partner.hubCode, transport, recovered: false, notBefore: 0 };
    });
  }

  protected async step(lead: Lead): Promise<boolean> {
    const pending = await partnersWithPending(lead);
    this.reportUnmapped(pending);
    let more = false;
    for (const route of this.routes) {
      const hasPending = pending.includes(route.hubCode);
      if (this.stopping || (route.recovered && !hasPending) || performance.now() < route.notBefore) continue;
      const subject = `hub-delivery ${route.hubCode}`;
      try {
        await this.serve(lead, route);
        this.runtime.troubles.end(subject);
        more ||= hasPending;
      } catch (error) {
        if (lead.lost || isStoreOutage(summarise(error).code)) throw error;
        this.runtime.troubles.begin(subject, summarise(error));
        route.recovered = false;
        route.notBefore = performance.now() + PAUSE_AFTER_FAILURE_MS;
      }
    }
    return more;
  }

  private async serve(lead: Lead, route: Route): Promise<void> {
    if (!route.recovered) await this.settle(lead, await route.transport.recover(lead));
    route.recovered = true;
    const entries = await nextForHub(lead, route.hubCode, BATCH);
    if (entries.length > 0) await this.settle(lead, await route.transport.send(lead, entries));
  }

  private async settle(lead: Lead, outcomes: Outcome[]): Promise<void> {
    if (outcomes.length === 0) return;
    const undelivered = outcomes.filter(({ result }) => result.fate !== 'delivered').map(({ entry }) => entry.id);
    const announce = await lead.transaction(async (sql) => {
      await dropNumbers(sql, undelivered);
      return this.translator.settle(sql, outcomes);
    });
    announce();
  }

  private reportUnmapped(pending: readonly string[]): void {
    const { mappings, troubles } = this.runtime;
    const unmapped = pending.filter((code) => !mappings.partners.some(({ hubCode }) => hubCode === code));
    const subject = 'hub-delivery unmapped';
    if (unmapped.length === 0) return troubles.end(subject);
    const cause = `Messages for the hub wait for the mapping file of partner ${unmapped.join(', ')}.`;
    troubles.begin(subject, { code: 'PARTNER_UNMAPPED', cause });
  }
}
