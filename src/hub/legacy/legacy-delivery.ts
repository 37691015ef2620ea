import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { Failure } from '../../common/failure';
import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import { legacyRoot, spoolRoot } from '../../config/settings/hub';
import type { Lead } from '../../database/database';
import { laneTo } from '../../journal/journal';
import { InjectMappings, InjectSettings } from '../../runtime/inject';
import { RetryTimer } from '../../runtime/retry-timer';
import { Worker, WorkerHost } from '../../runtime/worker';
import { Handover, type Route } from '../handover';
import { FromFolder } from '../spool/from-folder';
import { SpoolMarks } from '../spool/spool-marks';
import { SpoolWriter } from '../spool/spool-writer';
import type { HubTransport } from '../transport';
import { legacyLanesWithPending, nextInLane } from './queries';

/** Without an old ECS there is seldom anything to find, so the sweep need not look at every beat. */
const IDLE_LOOK_MS = 2000;

interface LaneRoute extends Route {
  lane: string;
}

function routeOf(lane: string, transport: HubTransport): LaneRoute {
  const next: Route['next'] = (lead, limit) => nextInLane(lead, lane, limit);
  return { lane, subject: `legacy-delivery ${lane}`, transport, next, recovered: false };
}

/** Stands in where a folder is not set. */
function failing(failure: Failure): HubTransport {
  return { recover: () => Promise.reject(failure), send: () => Promise.reject(failure) };
}

/** Writes what stays on EMDIS into the old ECS's `to_XX`, and that ECS's documents into the hub's `from_XX`. */
@Injectable()
export class LegacyDelivery extends Worker {
  private routes: LaneRoute[] = [];
  private readonly timer: RetryTimer;

  constructor(
    host: WorkerHost,
    @InjectSettings() private readonly settings: Settings,
    @InjectMappings() private readonly mappings: Mappings,
    private readonly handover: Handover,
    private readonly marks: SpoolMarks,
  ) {
    super(host, 'legacy-delivery');
    this.timer = new RetryTimer(settings);
  }

  override wake(): void {
    if (!this.timer.isDue) return;
    if (!legacyRoot(this.settings)) this.timer.pause(IDLE_LOOK_MS);
    super.wake();
  }

  protected override async resume(): Promise<void> {
    const { settings, mappings } = this;
    const [ecs, hub] = [legacyRoot(settings), spoolRoot(settings, 'from')];
    this.routes = mappings.partners.flatMap(({ hubCode }) => {
      const noEcs = `Messages for ${hubCode} belong on EMDIS, and wait for the old ECS. Set BRIDGE_LEGACY_SPOOL_DIR.`;
      const noHub = `Documents from ${hubCode} wait for a spool. Set BRIDGE_SPOOL_DIR.`;
      const toEcs = ecs
        ? new SpoolWriter(new FromFolder(join(ecs, `to_${hubCode}`)), this.marks.of(ecs), `legacy-${hubCode}`)
        : failing(new Failure('LEGACY_SPOOL_NOT_SET', noEcs));
      const toHub = hub
        ? new SpoolWriter(new FromFolder(join(hub, `from_${hubCode}`), 'd'), this.marks.of(hub), `documents-${hubCode}`)
        : failing(new Failure('SPOOL_NOT_SET', noHub));
      return [routeOf(laneTo('ecs', hubCode), toEcs), routeOf(laneTo('hub', hubCode), toHub)];
    });
  }

  protected async step(lead: Lead): Promise<boolean> {
    const { troubles, settings } = this;
    const pending = await legacyLanesWithPending(lead);
    let more = false;
    for (const route of this.routes) {
      // ECS expects its folder to be there. The hub's is left alone until there is a document.
      const opens = !route.recovered && route.lane.startsWith('ecs') && legacyRoot(settings) !== undefined;
      if (this.stopping || !(opens || pending.includes(route.lane))) troubles.end(route.subject);
      else if ((await this.handover.attempt(lead, route)) === 'served') more = true;
    }
    return more;
  }
}
