import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { sendNotice } from '../../src/monitoring/notices/send-notice';
import { Connections } from '../../src/runtime/connections';
import { cleanUp, onCleanUp } from '../support/cleanup';
import { startGateway } from '../support/gateway';
import { runCli } from '../support/program';
import { startWmda } from '../support/wmda';
import { reports } from './status';

afterEach(cleanUp);

/** It opens no tunnel, and repeats the login in its answer. */
async function refusingProxy(answer: { status: number }): Promise<string> {
  const server = createServer().on('connect', (_request, socket) =>
    socket
      .on('error', () => undefined)
      .end(`HTTP/1.1 ${answer.status} Not hunter2\r\nContent-Length: 7\r\n\r\nhunter2`),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onCleanUp(() => void server.close().closeAllConnections());
  return `http://bridge:hunter2@127.0.0.1:${(server.address() as AddressInfo).port}`;
}

test('a wrong login at the proxy shows in the log, the status and the doctor, without the password', async () => {
  const answer = { status: 407 };
  const refusal = 'the proxy refused the login with HTTP 407';
  const env = {
    HTTPS_PROXY: await refusingProxy(answer),
    WMDA_CONNECT_URL: 'https://wmda.invalid/api/v2',
  };
  const gateway = await startGateway({ wmda: await startWmda(), env });
  await reports(gateway, `wmda.invalid cannot be reached (${refusal}).`);
  expect(gateway.output).toContain(refusal);
  expect(gateway.output).not.toContain('hunter2');
  const signOn = {
    OIDC_ISSUER_URL: 'https://sign-on.invalid',
    OIDC_CLIENT_ID: 'bridge',
    OIDC_CLIENT_SECRET: 'hunter2',
  };
  const { stdout } = await runCli(['doctor'], { ...gateway.env, ...signOn });
  expect(stdout).toContain(`OIDC_ISSUER_URL cannot be used (${refusal})`);

  answer.status = 403;
  await reports(gateway, 'the proxy refused the connection with HTTP 403');
});

test.each([403, 502])('a notice that the proxy answers with %i says so', async (status) => {
  const connections = new Connections({ HTTPS_PROXY: await refusingProxy({ status }) } as any);
  onCleanUp(() => connections.close());
  const notice = { hub: 'XA', subject: '', text: '', problems: [] };
  await expect(sendNotice(notice, { BRIDGE_NOTIFY_URL: 'https://chat.invalid/x' } as any, connections)).rejects.toThrow(
    `The webhook cannot be reached (the proxy refused the connection with HTTP ${status}).`,
  );
});
