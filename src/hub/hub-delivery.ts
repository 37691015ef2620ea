import { Injectable } from '@nestjs/common';
import { summarise } from '../common/failure';
import type { Partner } from '../config/mapping';
import type { Lead } from '../database/database';
import { nextForHub, partnersWithPending } from './delivery-queries';
import { isStoreOutage } from '../database/outage';
import { takingTurns } from '../database/taking-turns';
import { backOffMs } from '../runtime/back-off';
import { EcsTransport } from '../ecs-mail/ecs-transport';
import { Runtime } from '../runtime/runtime';
import { Translator } from '../journal/translator';
import { Worker } from '../runtime/worker';
import { AdapterTransport } from './adapter/adapter-transport';
import { checkLeaving, settleOutcomes } from './settle-outcomes';
import { SpoolTransport } from './spool/spool-transport';
import { BATCH, type HubTransport } from './transport';

const TRANSPORTS: Partial<Record<Partner['transport'], new (runtime: Runtime, partner: Partner) => HubTransport>> = {
  spool: SpoolTransport,
  ecs: EcsTransport,
  adapter: AdapterTransport,
};

const PAUSE_AFTER_FAILURE_MS = 500;

interface Route {
  hubCode: string;
  transport: HubTransport;
  recovered: boolean;
  failures: number;
  notBefore: number;
}

/** Hands translated messages to the hub: each partner's in order, and all partners side by side. */
@Injectable()
export class HubDelivery extends Worker {
  private routes: Route[] = [];
  private nudge?: () => void;

  constructor(
    runtime: Runtime,
    private readonly translator: Translator,
  ) {
    super(runtime, 'hub-delivery');
  }

  override wake(): void {
    super.wake();
    this.nudge?.();
  }

  protected override async resume(): Promise<void> {
    this.routes = this.runtime.mappings.partners.flatMap((partner) => {
      const Transport = TRANSPORTS[partner.transport];
      if (!Transport) return [];
      const transport = new Transport(this.runtime, partner);
      return { hubCode: partner.hubCode, transport, recovered: false, failures: 0, notBefore: 0 };
    });
  }

  /** Lasts while any partner is being served, so that neither a stop nor a new lead comes in mid-delivery. */
  protected async step(own: Lead): Promise<boolean> {
    const lead = takingTurns(own);
    const busy = new Map<Route, Promise<void>>();
    const outages: unknown[] = [];
    try {
      do {
        const nudged = new Promise<void>((resolve) => (this.nudge = resolve));
        for (const route of await this.due(lead, busy)) {
          if (this.stopping || outages.length > 0) break;
          const attempt = this.attempt(lead, route).catch((error: unknown) => void outages.push(error));
          const ended = attempt.then(() => {
            busy.delete(route);
            this.wake();
          });
          busy.set(route, ended);
        }
        if (busy.size > 0) await nudged;
      } while (busy.size > 0 && outages.length === 0);
    } finally {
      await Promise.all(busy.values());
    }
    if (outages.length > 0) throw outages[0];
    return false;
  }

  private async due(lead: Lead, busy: ReadonlyMap<Route, unknown>): Promise<Route[]> {
    const pending = await partnersWithPending(lead);
    this.reportUnmapped(pending);
    const idle = this.routes.filter((route) => !busy.has(route) && performance.now() >= route.notBefore);
    return idle.filter(({ hubCode, recovered }) => !recovered || pending.includes(hubCode));
  }

  /** Throws only what concerns every partner. */
  private async attempt(lead: Lead, route: Route): Promise<void> {
    const { settings, troubles } = this.runtime;
    const subject = `hub-delivery ${route.hubCode}`;
    try {
      await this.serve(lead, route);
      route.failures = 0;
      troubles.end(subject);
    } catch (error) {
      if (lead.lost || isStoreOutage(summarise(error).code)) throw error;
      troubles.begin(subject, summarise(error));
      route.recovered = false;
      route.failures += 1;
      const pause = route.transport.backsOff ? backOffMs(settings, route.failures) : PAUSE_AFTER_FAILURE_MS;
      route.notBefore = performance.now() + pause;
    }
  }

  private async serve(lead: Lead, route: Route): Promise<void> {
    if (!route.recovered) await settleOutcomes(lead, this.translator, await route.transport.recover(lead));
    route.recovered = true;
    const entries = await nextForHub(lead, route.hubCode, {
      ...BATCH,
      count: route.transport.batchSize ?? BATCH.count,
    });
    const going = await checkLeaving(lead, this.translator, entries);
    if (going.length > 0) await settleOutcomes(lead, this.translator, await route.transport.send(lead, going));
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
