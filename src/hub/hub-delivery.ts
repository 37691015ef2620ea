import { Injectable } from '@nestjs/common';
import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import type { Lead } from '../database/database';
import { takingTurns } from '../database/taking-turns';
import { InjectMappings, InjectSettings } from '../runtime/inject';
import { RetryTimer } from '../runtime/retry-timer';
import { Worker, WorkerHost } from '../runtime/worker';
import { nextForHub, partnersWithPending } from './delivery-queries';
import { Handover, type Route } from './handover';
import { HubTransports } from './hub-transports';

const PAUSE_AFTER_FAILURE_MS = 500;

interface PartnerRoute extends Route {
  hubCode: string;
  timer: RetryTimer;
}

/** Hands translated messages to the hub: each partner's in order, and all partners side by side. */
@Injectable()
export class HubDelivery extends Worker {
  private routes: PartnerRoute[] = [];
  private nudge?: () => void;

  constructor(
    host: WorkerHost,
    @InjectSettings() private readonly settings: Settings,
    @InjectMappings() private readonly mappings: Mappings,
    private readonly transports: HubTransports,
    private readonly handover: Handover,
  ) {
    super(host, 'hub-delivery');
  }

  override wake(): void {
    super.wake();
    this.nudge?.();
  }

  protected override async resume(): Promise<void> {
    this.routes = this.mappings.partners.flatMap((partner) => {
      const { hubCode } = partner;
      const transport = this.transports.open(partner);
      if (!transport) return [];
      const next: Route['next'] = (lead, limit) => transport.next?.(lead) ?? nextForHub(lead, hubCode, limit);
      return {
        hubCode,
        subject: `hub-delivery ${hubCode}`,
        transport,
        next,
        recovered: false,
        timer: new RetryTimer(this.settings),
      };
    });
  }

  /** Lasts while any partner is being served, so that neither a stop nor a new lead comes in mid-delivery. */
  protected async step(own: Lead): Promise<boolean> {
    const lead = takingTurns(own);
    const busy = new Map<PartnerRoute, Promise<void>>();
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

  private async due(lead: Lead, busy: ReadonlyMap<PartnerRoute, unknown>): Promise<PartnerRoute[]> {
    const pending = await partnersWithPending(lead);
    this.reportUnmapped(pending);
    if (pending.length === 0 && this.routes.every(({ recovered }) => recovered)) this.noteIdle();
    const idle = this.routes.filter((route) => !busy.has(route) && route.timer.isDue);
    return idle.filter(({ hubCode, recovered }) => !recovered || pending.includes(hubCode));
  }

  private async attempt(lead: Lead, route: PartnerRoute): Promise<void> {
    if ((await this.handover.attempt(lead, route)) !== 'failed') route.timer.succeeded();
    else if (route.transport.backsOff) route.timer.failed();
    else route.timer.pause(PAUSE_AFTER_FAILURE_MS);
  }

  private reportUnmapped(pending: readonly string[]): void {
    const { mappings, troubles } = this;
    const unmapped = pending.filter((code) => !mappings.partners.some(({ hubCode }) => hubCode === code));
    const subject = 'hub-delivery unmapped';
    if (unmapped.length === 0) return troubles.end(subject);
    const cause = `Messages for the hub wait for the mapping file of partner ${unmapped.join(', ')}.`;
    troubles.begin(subject, { code: 'PARTNER_UNMAPPED', cause });
  }
}
