import { mkdirSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { cleanUp } from '../support/cleanup';
import { startGateway } from '../support/gateway';
import { runCli } from '../support/program';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';
import { arrived, sendRequest, warn } from './requests';

afterAll(cleanUp);

test('a second recover names the files that went onto an empty mount point after the first', async () => {
  const wmda = await startWmda();
  const gateway = await startGateway({ wmda });
  const { spool } = gateway.hub;
  const recover = async () => (await runCli(['recover'], gateway.env)).stdout;
  const numbersIn = (root: string) =>
    readdirSync(join(root, 'from_XB')).flatMap((name) => /^\D*0*(\d+)\.\w+$/.exec(name)?.[1] ?? []);
  sendRequest(gateway, 'R1');
  const request = await arrived(wmda, 'R1');
  const deliver = async (remark: string) => {
    const before = numbersIn(spool).length;
    warn(wmda, request, remark);
    await until(remark, () => numbersIn(spool).length > before);
    await gateway.api.settled();
  };
  await deliver('On the share');
  await gateway.stop();

  renameSync(spool, `${spool}.share`);
  mkdirSync(join(spool, 'from_XB'), { recursive: true });
  expect(await recover()).toContain('If that is an empty mount point, do not start the gateway');
  await gateway.start();
  for (const remark of ['Astray', 'Astray too']) await deliver(remark);
  await gateway.stop();

  renameSync(spool, `${spool}.covered`);
  renameSync(`${spool}.share`, spool);
  expect([numbersIn(spool), numbersIn(`${spool}.covered`)]).toEqual([['1'], ['2', '3']]);
  expect(await recover()).toContain(
    'The files 2 to 3 of XB were written to another folder than this spool, such as its mount point.',
  );
});
