import { readFileSync } from 'node:fs';
import { Visitor } from '../console/visitor';
import { cleanUp } from '../support/cleanup';
import { startGateway, TOKEN } from '../support/gateway';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';

afterAll(cleanUp);

test('a held block of 30 MiB is shown and discarded without being loaded', async () => {
  const gateway = await startGateway({ wmda: await startWmda(), env: { BRIDGE_ENCRYPTION_KEY: 'k'.repeat(32) } });
  const line = `TXT_MSG: TXT_LINE1 = "${'x'.repeat(1000)}";\n`;
  await gateway.api.postFml(`BLOCK_BEGIN 1;\n${line.repeat(30_000)}BLOCK_END 1;\n`);
  const [{ id }] = await until(
    'the held block',
    async () => (await gateway.api.messages('held')).length > 0 && gateway.api.messages('held'),
  );
  await gateway.restart();
  const peakMiB = () =>
    Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${gateway.program.pid}/status`, 'utf8'))![1]) / 1024;
  const visitor = await new Visitor(gateway.api.url).signIn(TOKEN);
  const before = peakMiB();
  const pages = await Promise.all([1, 2, 3, 4].map(() => visitor.get(`/console/messages/${id}`)));
  expect(pages.map(({ text }) => /BLOCK_BEGIN 1;[^]*This is only the first part/.test(text))).toEqual([
    true,
    true,
    true,
    true,
  ]);
  expect((await visitor.post(`/console/messages/${id}/discard`, { reason: 'Too large' })).status).toBe(303);
  expect(peakMiB() - before).toBeLessThan(100);
});
