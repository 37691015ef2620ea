import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { collectDefaultMetrics, Registry } from 'prom-client';
import { STEPS, WMDA_CALLS } from '../../common/observations';
import { Runtime } from '../../runtime/runtime';
import { Health } from '../health/health';
import { gaugesOf } from './gauges';
import { MessageCounts } from './message-counts';
import { wmdaLatency } from './wmda-latency';

/** Gauges with a counter's name, which Prometheus's linter refuses. Each is the sum of another one. */
const MISNAMED = ['nodejs_active_handles_total', 'nodejs_active_requests_total', 'nodejs_active_resources_total'];

@Injectable()
export class Metrics implements OnApplicationShutdown {
  private readonly own = new Registry();
  private readonly subscriptions: (() => void)[];

  /** It subscribes here, since the workers start in a later phase and none of their steps may be missed. */
  constructor(
    { mappings }: Runtime,
    private readonly health: Health,
  ) {
    const counts = new MessageCounts(this.own, mappings);
    this.subscriptions = [STEPS.subscribe((step) => counts.count(step)), WMDA_CALLS.subscribe(wmdaLatency(this.own))];
    collectDefaultMetrics({ register: this.own });
    for (const name of MISNAMED) this.own.removeSingleMetric(name);
  }

  async text(): Promise<string> {
    return Registry.merge([gaugesOf(await this.health.situation()), this.own]).metrics();
  }

  onApplicationShutdown(): void {
    for (const end of this.subscriptions) end();
  }
}
