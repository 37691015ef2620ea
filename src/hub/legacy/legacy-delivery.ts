import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { Failure, summarise } from '../../common/failure';
import { legacyRoot, spoolRoot } from '../spool/folders';
import { FromFolder } from '../spool/from-folder';
import type { Lead } from '../../database/database';
import { laneTo, legacyLanesWithPending, nextInLane } from './queries';
import { isStoreOutage } from '../../database/outage';
import { checkLeaving, settleOutcomes } from '../settle-outcomes';
import { SpoolWriter } from '../spool/spool-writer';
import { BATCH } from '../transport';
import { Runtime } from '../../runtime/runtime';
import { Translator } from '../../journal/translator';
import { Worker } from '../../runtime/worker';

/** Without an old ECS there is seldom anything to find, so the sweep need not look at every beat. */
const IDLE_LOOK_MS = 2000;

interface Route {
  lane: string;
  /** The failure stands in where the folder is not set. */
  writer: SpoolWriter | Failure;
  recovered: boolean;
}

/** Writes what stays on EMDIS into the old ECS's `to_XX`, and that ECS's documents into the hub's `from_XX`. */
@Injectable()
export class LegacyDelivery extends Worker {
  private routes: Route[] = [];
  private notBefore = 0;

  constructor(
    runtime: Runtime,
    private readonly translator: Translator,
  ) {
    super(runtime, 'legacy-delivery');
  }

  override wake(): void {
    if (performance.now() < this.notBefore) return;
    if (!legacyRoot(this.runtime.settings)) this.notBefore = performance.now() + IDLE_LOOK_MS;
    super.wake();
  }

  protected override async resume(): Promise<void> {
    const { settings, mappings } = this.runtime;
    const [ecs, hub] = [legacyRoot(settings), spoolRoot(settings, 'from')];
    this.routes = mappings.partners.flatMap(({ hubCode }) => {
      const noEcs = `Messages for ${hubCode} belong on EMDIS, and wait for the old ECS. Set BRIDGE_LEGACY_SPOOL_DIR.`;
      const noHub = `Documents from ${hubCode} wait for a spool. Set BRIDGE_SPOOL_DIR.`;
      const toEcs = ecs
        ? new SpoolWriter(new FromFolder(join(ecs, `to_${hubCode}`)), `legacy-${hubCode}`)
        : new Failure('LEGACY_SPOOL_NOT_SET', noEcs);
      const toHub = hub
        ? new SpoolWriter(new FromFolder(join(hub, `from_${hubCode}`), 'd'), `documents-${hubCode}`)
        : new Failure('SPOOL_NOT_SET', noHub);
      return [
        { lane: laneTo('ecs', hubCode), writer: toEcs, recovered: false },
        { lane: laneTo('hub', hubCode), writer: toHub, recovered: false },
      ];
    });
  }

  protected async step(lead: Lead): Promise<boolean> {
    const { troubles, settings } = this.runtime;
    const pending = await legacyLanesWithPending(lead);
    let more = false;
    for (const route of this.routes) {
      const subject = `legacy-delivery ${route.lane}`;
      // ECS expects its folder to be there. The hub's is left alone until there is a document.
      const opens = !route.recovered && route.lane.startsWith('ecs') && legacyRoot(settings) !== undefined;
      try {
        if (!this.stopping && (opens || pending.includes(route.lane))) more = (await this.serve(lead, route)) || more;
        troubles.end(subject);
      } catch (error) {
        if (lead.lost || isStoreOutage(summarise(error).code)) throw error;
        troubles.begin(subject, summarise(error));
        route.recovered = false;
      }
    }
    return more;
  }

  private async serve(lead: Lead, route: Route): Promise<boolean> {
    const { writer, lane } = route;
    if (writer instanceof Failure) throw writer;
    if (!route.recovered) await settleOutcomes(lead, this.translator, await writer.recover(lead));
    route.recovered = true;
    const entries = await nextInLane(lead, lane, BATCH);
    const going = await checkLeaving(lead, this.translator, entries);
    if (going.length > 0) await settleOutcomes(lead, this.translator, await writer.send(lead, going));
    return entries.length > 0;
  }
}
