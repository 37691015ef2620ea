import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { collectDefaultMetrics, Histogram, Registry } from 'prom-client';
import type { ErrorCode } from '../../common/codes';
import { STEPS, WMDA_CALLS, type WmdaCallEnd } from '../../common/observations';
import type { Mappings } from '../../config/mapping';
import { InjectMappings } from '../../runtime/inject';
import { Health } from '../health/health';
import { gaugesOf } from './gauges';
import { MessageCounts } from './message-counts';

const NO_REPLY: Record<string, string> = { WMDA_TIMEOUT: 'timeout', WMDA_UNREACHABLE: 'unreachable' } satisfies Partial<
  Record<ErrorCode, string>
>;

function outcomeOf(result: WmdaCallEnd['result']): string {
  return typeof result === 'number' ? `${Math.floor(result / 100)}xx` : (NO_REPLY[result] ?? 'broken');
}

function wmdaLatency(registry: Registry): (call: WmdaCallEnd) => void {
  const histogram = new Histogram({
    name: 'emdis_bridge_wmda_request_duration_seconds',
    help: "Time from the start of this process's calls to WMDA to the end of the reply.",
    labelNames: ['service', 'outcome'],
    buckets: [0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60],
    registers: [registry],
  });
  return ({ service, result, seconds }) => histogram.observe({ service, outcome: outcomeOf(result) }, seconds);
}

/** Gauges with a counter's name, which Prometheus's linter refuses. Each is the sum of another one. */
const MISNAMED = ['nodejs_active_handles_total', 'nodejs_active_requests_total', 'nodejs_active_resources_total'];

@Injectable()
export class Metrics implements OnApplicationShutdown {
  private readonly own = new Registry();
  private readonly subscriptions: (() => void)[];

  /** It subscribes here, since the workers start in a later phase and none of their steps may be missed. */
  constructor(
    @InjectMappings() mappings: Mappings,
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
