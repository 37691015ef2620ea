import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cleanUp, tempFolder } from '../support/cleanup';
import { emptyDatabase } from '../support/database';
import { prepareGateway, startGateway } from '../support/gateway';
import { patient, payer, typingRequest } from '../support/messages';
import { freePort, takePort } from '../support/ports';
import { type Env, runCli } from '../support/program';
import { startWmda } from '../support/wmda';

afterEach(cleanUp);

async function complaintOf(env: Env): Promise<string> {
  const { code, stdout, stderr } = await runCli(['serve'], env, tempFolder());
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).not.toMatch(/^\s+at |unexpected error/m);
  return stderr;
}

describe('serve stops with a plain message', () => {
  test("without WMDA's settings, and does not fall back to the sandbox", async () => {
    expect(await complaintOf({})).toMatch(/WMDA_TOKEN_URL[^]*WMDA_CONNECT_URL/);
  });

  test('at a mistake in a mapping, naming file, line and key', async () => {
    const mappings = { 'partners/XB.yaml': 'transport: pigeon\n' };
    const { env } = await prepareGateway({ wmda: await startWmda(), mappings });
    expect(await complaintOf(env)).toMatch(/XB\.yaml:3.*transport.*spool/);
  });

  test('when its port is in use, before it has touched anything', async () => {
    const { port, release } = await takePort();
    const changes = { PORT: String(port), DATABASE_URL: undefined };
    const { env } = await prepareGateway({ wmda: await startWmda(), env: changes });
    expect(await complaintOf(env).finally(release)).toMatch(new RegExp(`${port}.* in use.*PORT`));
    expect(existsSync(env.BRIDGE_DATA_DIR!)).toBe(false);
  });

  test('when Postgres is not there, without quoting the password', async () => {
    const DATABASE_URL = `postgres://bridge:planted-password@127.0.0.1:${await freePort()}/bridge`;
    const { env } = await prepareGateway({ wmda: await startWmda(), env: { DATABASE_URL } });
    const complaint = await complaintOf(env);
    expect(complaint).toContain('DATABASE_URL');
    expect(complaint).not.toContain('planted-password');
  });
});

test('serve migrates an empty database', async () => {
  const { api } = await startGateway({ wmda: await startWmda(), env: { DATABASE_URL: await emptyDatabase() } });
  expect(await api.messages()).toEqual([]);
});

test('without DATABASE_URL it keeps its state over kill -9, and SIGTERM drains and ends its Postgres', async () => {
  const wmda = await startWmda();
  const gateway = await startGateway({ wmda, env: { DATABASE_URL: undefined } });
  gateway.hub.send(payer(), patient(), typingRequest({ ACK_ID: 'A1' }));
  await gateway.hub.next('MSG_ACK');

  await gateway.restart('SIGKILL');
  expect(await gateway.api.correlations({ refCode: 'XA27-T1' })).toHaveLength(1);
  const pidFile = join(gateway.env.BRIDGE_DATA_DIR!, 'postgres/data/postmaster.pid');
  expect(readFileSync(pidFile, 'utf8')).toMatch(/^\d+/);

  gateway.hub.send(...Array.from({ length: 50 }, (_, index) => typingRequest({ REF_CODE: `BUSY-${index}` })));
  await wmda.partner.next('extendedTypingRequestRetrieve', ({ request }) => request.requestId === 'BUSY-0');
  expect(await gateway.stop()).toBe(0);
  expect(existsSync(pidFile)).toBe(false);
  expect(gateway.logs().filter(({ level }) => level !== 'info')).toEqual([]);
  expect(gateway.logs().at(-1).msg).toBe('gateway stopped');
});
