import type { WmdaSettings } from '../config/settings/wmda';
import type { WmdaFault } from '../wmda/client/fault';

export type RetrySettings = Pick<WmdaSettings, 'BRIDGE_RETRY_MS' | 'BRIDGE_RETRY_MAX_MS'>;

const LASTING_FACTOR = 8;

/** The wait after so many failures in a row: doubling, capped and jittered, and never shorter than WMDA asked for. */
export function backOffMs(settings: RetrySettings, failures: number, fault?: WmdaFault): number {
  const first = settings.BRIDGE_RETRY_MS * (fault?.outage === 'lasting' ? LASTING_FACTOR : 1);
  const cap = Math.max(settings.BRIDGE_RETRY_MAX_MS, settings.BRIDGE_RETRY_MS);
  const full = Math.min(first * 2 ** Math.max(failures - 1, 0), cap);
  return Math.ceil(Math.max(full * (1 - Math.random() / 4), fault?.retryAfterMs ?? 0));
}
