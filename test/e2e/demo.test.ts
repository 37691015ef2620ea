import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Visitor } from '../console/visitor';
import { Api } from '../support/api';
import { cleanUp, tempFolder } from '../support/cleanup';
import { SimulatedHub } from '../support/hub';
import { example } from '../support/messages';
import { freePort } from '../support/ports';
import { type Env, Program, ROOT, runCli, startCli } from '../support/program';

afterEach(cleanUp);

const SERVING = /keeps serving at (\S+),/;

async function sendExample(hub: SimulatedHub, api: Api): Promise<void> {
  hub.drop(example('typing-request.from-hub.msg'));
  await hub.next('MSG_ACK', { ACK_ID: 'A0001' });
  await hub.next('TYP_RES', { REF_CODE: 'XA27-0001', P_ID: 'XA000123', D_ID: 'XB4711' });
  hub.drop(example('match-list.from-hub.msg'));
  await hub.next('MATCH_SUM', { P_ID: 'XA000123', TOTAL_DR: '5', TOTAL_CB: '2' });
  expect(await api.correlations({ refCode: 'XA27-0001' })).toEqual([expect.objectContaining({ partner: 'XB' })]);
}

test('the demo plays a request, carries the example, and does both again after kill -9', async () => {
  const data = tempFolder();
  const nowhere = `127.0.0.1:${await freePort()}`;
  const env: Env = {
    PORT: String(await freePort()),
    BRIDGE_DATA_DIR: data,
    DATABASE_URL: `postgres://bridge@${nowhere}/real`,
    WMDA_CONNECT_URL: `http://${nowhere}/api/v2`,
    WMDA_CLIENT_SECRET_FILE: join(data, 'missing'),
  };

  const first = startCli(['demo'], env, data);
  const [, url] = await first.printed(SERVING);
  expect(url).toBe(`http://127.0.0.1:${env.PORT}`);
  expect(first.stdout).toMatch(/sandbox[^]*TYP_REQ:[^]*"resolutionRequired"[^]*"referenceMessageId"[^]*TYP_RES:/);
  expect(first.stdout).toContain(join(data, 'demo/spool/to_XB'));
  const [, printedToken] = await first.printed(/Bearer (\w+)/);
  const visitor = await new Visitor(url!).signIn((await first.printed(/\/console\s+Token +(\w+)/))[1]!);
  expect((await visitor.get('/console')).text).toContain('PARTNER_UNKNOWN');
  expect((await visitor.get('/console/alerts')).text).toContain('Made-up alert');
  await sendExample(new SimulatedHub(join(data, 'demo/spool')), new Api(url!, printedToken));
  expect(readdirSync(data)).toEqual(['demo']);

  expect(await runCli(['demo'], env)).toMatchObject({ code: 1, stderr: expect.stringContaining('in use') });
  await first.stop('SIGKILL');

  // The script of `npm start` itself, less the install and the build, which would pull dist from under other tests.
  const hub = new SimulatedHub(tempFolder());
  const script = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
    .scripts.start.split('&&')
    .at(-1);
  const own = { BRIDGE_SPOOL_DIR: hub.spool, BRIDGE_API_TOKEN: 'my-own-token' };
  const second = new Program('sh', ['-c', script], { ...env, ...own });
  await second.printed(SERVING);
  await sendExample(hub, new Api(url!, 'my-own-token'));
  expect(second.output).not.toContain('my-own-token');

  expect(await second.stop()).toBe(0);
  expect(existsSync(join(data, 'demo/postgres/data/postmaster.pid'))).toBe(false);
});
