import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { type AddressInfo, createServer as createSocketServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { type EcsNode, MailSender, openInbox } from '../../src/ecs-mail/mail';
import { cleanUp, onCleanUp, tempFolder } from '../support/cleanup';
import { LOGIN, TOKEN, USER } from './mailboxes';
import { HubPeer } from './peer';
import { nodeWith, rawMail } from './wire';

afterEach(cleanUp);

async function nodeWithoutPasswords(inbox: 'imap' | 'pop3', oauth: Record<string, string>) {
  const { env } = await HubPeer.start({ inbox });
  const urls = ['ECS_SMTP_URL', 'ECS_INBOX_URL'].map((name) => [name, env[name]!.replace(LOGIN, USER)]);
  return nodeWith({ ...env, ...Object.fromEntries(urls), ...oauth });
}

/** What comes of sending a mail, and of reading the inbox. */
async function outcomes(node: EcsNode): Promise<string[]> {
  const said = (work: Promise<unknown>) =>
    work.then(
      () => 'works',
      ({ message }) => message.replace(/.* failed: /, ''),
    );
  const sender = new MailSender(node);
  const sent = await said(sender.send(rawMail('EMDIS:XB', 'msg_type=READY\n')).finally(() => sender.close()));
  return [sent, await said(openInbox(node).then((inbox) => inbox.list().finally(() => inbox.close())))];
}

async function tokenEndpoint(answer: () => [status: number, body: object]) {
  const asked: object[] = [];
  const server = createServer(async (request, response) => {
    asked.push(Object.fromEntries(new URLSearchParams(await text(request))));
    const [status, body] = answer();
    response.writeHead(status).end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onCleanUp(() => void server.close().closeAllConnections());
  const env = {
    ECS_OAUTH_TOKEN_URL: `http://127.0.0.1:${(server.address() as AddressInfo).port}/token`,
    ECS_OAUTH_CLIENT_ID: 'bridge',
    ECS_OAUTH_CLIENT_SECRET: 'hunter2',
    ECS_OAUTH_SCOPE: 'mail',
  };
  return { asked, env };
}

function command(script: string): Record<string, string> {
  const ECS_OAUTH_COMMAND = join(tempFolder(), 'token');
  writeFileSync(ECS_OAUTH_COMMAND, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return { ECS_OAUTH_COMMAND };
}

test.each(['imap', 'pop3'] as const)('SMTP and %s share one token from client credentials', async (inbox) => {
  const { asked, env } = await tokenEndpoint(() => [200, { access_token: TOKEN, expires_in: '3599' }]);
  expect(await outcomes(await nodeWithoutPasswords(inbox, env))).toEqual(['works', 'works']);
  expect(asked).toEqual([
    { grant_type: 'client_credentials', client_id: 'bridge', client_secret: 'hunter2', scope: 'mail' },
  ]);
});

test("a refused token shows the servers' codes and is not used again", async () => {
  let token = 'revoked';
  const { env } = await tokenEndpoint(() => [200, { access_token: token, expires_in: 3599 }]);
  const node = await nodeWithoutPasswords('pop3', env);
  expect(await outcomes(node)).toEqual(['it refuses the login (535 5.7.3).', 'it refuses the login (AUTH).']);
  token = TOKEN;
  expect(await outcomes(node)).toEqual(['works', 'works']);
});

test("the endpoint's codes are passed on, and its sentences are not", async () => {
  const { env } = await tokenEndpoint(() => [
    401,
    { error: 'invalid_client', error_description: 'AADSTS7000222: hunter2' },
  ]);
  const refusal = 'ECS_OAUTH_TOKEN_URL answered with HTTP 401 (invalid_client, AADSTS7000222).';
  expect(await outcomes(await nodeWithoutPasswords('imap', env))).toEqual([refusal, refusal]);
});

test.each([
  [`test "$1" = ${USER} && echo ${TOKEN}`, 'works'],
  ['echo hunter2 >&2; exit 3', 'ECS_OAUTH_COMMAND has failed (3).'],
  ['echo Please sign in', 'ECS_OAUTH_COMMAND has printed something other than one token.'],
])('the command `%s`: %s', async (script, outcome) => {
  expect(await outcomes(await nodeWithoutPasswords('imap', command(script)))).toEqual([outcome, outcome]);
});

/** An SMTP server that knows only the login of RFC 7628, which smtp-server lacks. */
async function bearerServer() {
  const heard: string[] = [];
  const server = createSocketServer((socket) => {
    const say = (line: string) => socket.write(`${line}\r\n`);
    socket.on('error', () => undefined);
    say('220 ready');
    createInterface(socket).on('line', (line) => {
      if (line.startsWith('EHLO')) return say('250-hello\r\n250 AUTH OAUTHBEARER');
      if (line === 'QUIT') return socket.end('221 bye\r\n');
      const response = Buffer.from(line.replace('AUTH OAUTHBEARER ', ''), 'base64').toString();
      heard.push(response);
      if (!line.startsWith('AUTH OAUTHBEARER ')) return say('535 5.7.8 no');
      return say(response.includes(`Bearer ${TOKEN}\x01`) ? '235 in' : `334 ${btoa('{"status":"invalid_token"}')}`);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onCleanUp(() => void server.close());
  return { heard, port: (server.address() as AddressInfo).port };
}

test.each([
  [TOKEN, [], 'works'],
  ['revoked', ['\x01'], 'it refuses the login (535 5.7.8).'],
])('SMTP by OAUTHBEARER with the token %s', async (token, afterChallenge, outcome) => {
  const { heard, port } = await bearerServer();
  const { env } = await HubPeer.start();
  const ECS_SMTP_URL = `smtp://a%2Cb%3Dc@127.0.0.1:${port}`;
  const sender = new MailSender(await nodeWith({ ...env, ECS_SMTP_URL, ...command(`echo ${token}`) }));
  const said = await sender.verify().then(
    () => 'works',
    ({ message }) => message.replace(/.* failed: /, ''),
  );
  expect([said, ...heard]).toEqual([
    outcome,
    `n,a=a=2Cb=3Dc,\x01host=127.0.0.1\x01port=${port}\x01auth=Bearer ${token}\x01\x01`,
    ...afterChallenge,
  ]);
});
