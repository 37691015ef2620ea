import { Histogram, type Registry } from 'prom-client';
import type { WmdaCallEnd } from '../../common/observations';

const NO_REPLY: Record<string, string> = { WMDA_TIMEOUT: 'timeout', WMDA_UNREACHABLE: 'unreachable' };

function outcomeOf(result: WmdaCallEnd['result']): string {
  return typeof result === 'number' ? `${Math.floor(result / 100)}xx` : (NO_REPLY[result] ?? 'broken');
}

export function wmdaLatency(registry: Registry): (call: WmdaCallEnd) => void {
  const histogram = new Histogram({
    name: 'emdis_bridge_wmda_request_duration_seconds',
    help: "Time from the start of this process's calls to WMDA to the end of the reply.",
    labelNames: ['service', 'outcome'],
    buckets: [0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60],
    registers: [registry],
  });
  return ({ service, result, seconds }) => histogram.observe({ service, outcome: outcomeOf(result) }, seconds);
}
