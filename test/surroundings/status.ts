import type { TestGateway } from '../support/gateway';
import { until } from '../support/until';

const statusOf = async ({ api }: TestGateway) => (await api.get('/health/status')).body;

/** Waits until the status is degraded with a problem that has these words. */
export async function reports(gateway: TestGateway, words: string): Promise<void> {
  let seen: any;
  await until(
    () => `${words} in ${JSON.stringify(seen)}`,
    async () => (seen = await statusOf(gateway)).status === 'degraded' && seen.problems.join().includes(words),
  );
}

export async function isWell(gateway: TestGateway): Promise<void> {
  let seen: any;
  await until(
    () => `ok, not ${JSON.stringify(seen?.problems)}`,
    async () => (seen = await statusOf(gateway)).status === 'ok',
  );
}
