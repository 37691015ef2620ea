import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { createServer, request, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { type AddressInfo, connect } from 'node:net';
import { join } from 'node:path';
import { selfSigned } from '../ecs/certificate';
import { cleanUp, onCleanUp, tempFolder } from '../support/cleanup';
import { writeFml } from '../support/fml';
import { startGateway, type TestGateway } from '../support/gateway';
import { PAIR, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { IONS, startWmda, type Wmda } from '../support/wmda';
import { arrived, copiesOf, sendRequest } from './requests';
import { isWell, reports } from './status';

/** The gateway reaches the sandbox through a proxy with a login, and a front end that can be made to fail. */

/** No name server knows it, so only the proxy leads there. */
const HOST = 'wmda.invalid';

let wmda: Wmda;
let gateway: TestGateway;
/** The status that the front end gives for a path, in WMDA's place. */
let intercept: (path: string) => number | false = () => false;
const tunnels: string[] = [];

async function listen(server: Server): Promise<number> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onCleanUp(() => void server.close().closeAllConnections());
  return (server.address() as AddressInfo).port;
}

const pending = (type: string) =>
  until(`a failed ${type}`, async () =>
    (await gateway.api.messages('pending')).find((one) => one.type === type && one.code),
  );

beforeAll(async () => {
  wmda = await startWmda({ registries: [{ ion: IONS.XA }, { ion: IONS.XB }, { ion: 9993 }] });
  const { origin, pathname } = new URL(wmda.env(IONS.XA).WMDA_CONNECT_URL!);
  const credentials = selfSigned(HOST);
  const frontEnd = await listen(
    createSecureServer(credentials, (incoming, response) => {
      const { url = '', method, headers } = incoming;
      const status = intercept(url);
      if (status) return void response.writeHead(status).end();
      const onward = request(origin + url, { method, headers }, (reply) =>
        reply.pipe(response.writeHead(reply.statusCode!, reply.headers)),
      );
      incoming.pipe(onward.on('error', () => response.destroy()));
    }),
  );
  const proxy = await listen(
    createServer().on('connect', ({ url, headers }, near) => {
      tunnels.push(url!);
      if (headers['proxy-authorization'] !== `Basic ${btoa('bridge:p@ss')}`)
        return void near.end('HTTP/1.1 407 No\r\n\r\n');
      const far = connect(frontEnd, '127.0.0.1', () => near.write('HTTP/1.1 200 OK\r\n\r\n'));
      near
        .on('error', () => far.destroy())
        .pipe(far.on('error', () => near.destroy()))
        .pipe(near);
    }),
  );
  const NODE_EXTRA_CA_CERTS = join(tempFolder(), 'ca.pem');
  writeFileSync(NODE_EXTRA_CA_CERTS, credentials.cert);
  gateway = await startGateway({
    wmda,
    env: {
      WMDA_CONNECT_URL: `https://${HOST}${pathname}`,
      https_proxy: `bridge:p%40ss@127.0.0.1:${proxy}`,
      NODE_EXTRA_CA_CERTS,
      BRIDGE_RETRY_MAX_MS: '200',
    },
    mappings: { 'partners/XC.yaml': 'hubCode: XC\nion: 9993\n' },
  });
});
afterEach(() => void (intercept = () => false));
afterAll(cleanUp);

test('calls go through the proxy, but for those to loopback', async () => {
  sendRequest(gateway, 'R1');
  await arrived(wmda, 'R1');
  expect(new Set(tunnels)).toEqual(new Set([`${HOST}:443`]));
  expect(gateway.output).not.toMatch(/p(@|%40)ss/);
});

test('404 on every path is an outage, after which a cancellation goes by itself', async () => {
  intercept = () => 404;
  gateway.hub.send({ type: 'REQ_CAN', ...PAIR, REF_CODE: 'R1', REQ_TYPE: 'TYP' });
  expect(await pending('cancellation')).toMatchObject({ code: 'WMDA_UNAVAILABLE', inDoubt: false });
  await reports(gateway, '404');
  intercept = () => false;
  await wmda.partner.next('requestCancellationRetrieve');
  await isWell(gateway);
});

test('so is 404 on a path that has worked', async () => {
  intercept = (path) => path.endsWith('extendedTypingRequestRequest') && 404;
  sendRequest(gateway, 'R2');
  await until('a failure while the polls work', async () =>
    (await pending('typingRequest')).cause.includes('has worked before'),
  );
  intercept = () => false;
  await arrived(wmda, 'R2');
});

test("a post that has waited is checked against today's mappings", async () => {
  const mappings = join(gateway.env.BRIDGE_MAPPINGS_DIR!, 'partners');
  const toXc = { HUB_SND: 'XA', HUB_RCV: 'XC', D_ID: 'XC4711', D_GRID: '9993000000000471101' };
  intercept = (path) => path.endsWith('extendedTypingRequestRequest') && 503;
  sendRequest(gateway, 'R3');
  await gateway.api.postFml(writeFml([typingRequest({ ...toXc, REF_CODE: 'R4' })]));
  await until(
    'both posts',
    async () => (await gateway.api.messages('pending')).filter(({ queue }) => queue === 'wmda').length === 2,
  );
  await gateway.stop();
  rmSync(join(mappings, 'XC.yaml'));
  writeFileSync(join(mappings, 'XB.yaml'), 'hubCode: XB\nion: 9992\nsendPatientNames: false\n');
  intercept = () => false;
  await gateway.start();

  expect(JSON.stringify(copiesOf(wmda, 'R2')[0].body)).toContain('Muster');
  expect(JSON.stringify((await arrived(wmda, 'R3')).body)).not.toContain('Muster');
  await reports(gateway, 'PARTNER_UNKNOWN');
  expect(copiesOf(wmda, 'R4')).toEqual([]);
});
