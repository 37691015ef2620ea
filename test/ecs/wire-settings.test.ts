import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseMailUrl } from '../../src/config/mail-server';
import { cleanUp, tempFolder } from '../support/cleanup';
import { selfSigned } from './certificate';
import { makeKey, type TestKey } from './keys';
import { nodesWith, nodeWith } from './wire';

let env: Record<string, string>;
let own: TestKey;

function fileOf(text: string | Buffer): string {
  const file = join(tempFolder(), 'file');
  writeFileSync(file, text);
  return file;
}

const refusal = (loading: Promise<unknown>) => loading.then(() => 'it starts', String);

beforeAll(async () => {
  own = await makeKey('xb@gateway.example');
  env = {
    ECS_SMTP_URL: 'smtp://xb:hunter2@mail.example:587',
    ECS_INBOX_URL: 'imaps://xb:hunter2@mail.example',
    ECS_ADDRESS: 'XB@gateway.example',
    ECS_HUB_ADDRESS: 'xa@hub.example',
    ECS_PRIVATE_KEY_FILE: own.privateFile,
    ECS_HUB_PUBLIC_KEY_FILE: (await makeKey('xa@hub.example')).publicFile,
  };
});
afterAll(cleanUp);

test.each([
  ['smtp://mail.example', { port: 25, tls: 'starttls' }],
  ['smtp://127.0.0.1.mail.example', { tls: 'starttls' }],
  ['smtp://[::1]:2525', { host: '::1', port: 2525, tls: 'optional' }],
  ['smtps://localhost', { port: 465, tls: 'implicit' }],
  ['imap://a%40b:p%2Fw@mail.example/ECS/XB', { user: 'a@b', password: 'p/w', folder: 'ECS/XB', tls: 'starttls' }],
  ['pop3://mail.example', { port: 110, tls: 'starttls' }],
  ['file:///var/mail/x%20b/', { folder: '/var/mail/x b' }],
])('%s is understood', (url, server) => expect(parseMailUrl(url)).toMatchObject(server));

test('six variables make a node with the defaults of ECS', async () => {
  const options = {
    firstMessageOut: 1,
    firstMessageIn: 1,
    gapPatienceMs: 14_400_000,
    partBytes: 524_288,
    meta: 'clear',
  };
  expect(await nodeWith(env)).toMatchObject({ partner: 'XB', hub: 'XA', options });
});

test('a second partner names its own, and keeps its secrets in files', async () => {
  const key = await makeKey('xc@gateway.example', { passphrase: 'open up', config: { s2kIterationCountByte: 1 } });
  const XC = {
    address: key.address,
    inboxUrl: 'pop3s://xc@mail.example',
    inboxPasswordFile: fileOf('other\n'),
    privateKeyFile: key.privateFile,
    passphraseFile: fileOf('open up\n'),
  };
  const ca = selfSigned().cert;
  const [, node] = await nodesWith({ ...env, ECS_CA_FILE: fileOf(ca) }, { XB: {}, XC });
  expect(node).toMatchObject({ inbox: { user: 'xc', password: 'other', ca }, smtp: { password: 'hunter2', ca } });
  const { passphraseFile, ...locked } = XC;
  expect(await refusal(nodesWith({ ...env, ECS_KEY_PASSPHRASE_FILE: passphraseFile }, { XC: locked }))).toBe(
    'it starts',
  );
  expect(await refusal(nodesWith(env, { XC: locked }))).toMatch(
    /ecs.privateKeyFile, for partner XC: The key has a passphrase/,
  );
  expect(await refusal(nodesWith({ ...env, ECS_KEY_PASSPHRASE: 'no' }, { XC: locked }))).toMatch(/does not unlock/);
});

test('two partners may share neither address nor inbox', async () => {
  const XC = { inboxUrl: 'pop3://XB@mail.example', inboxPasswordFile: fileOf('x') };
  const text = await refusal(nodesWith(env, { XB: {}, XC }));
  expect(text).toMatch(/ECS_ADDRESS, for partner XC: Partner XB has the same. Give each its own/);
  expect(text).toMatch(/ecs.inboxUrl, for partner XC: Partner XB has the same/);
});

test('each missing variable is named', async () => {
  for (const variable of Object.keys(env))
    expect(await refusal(nodeWith({ ...env, [variable]: undefined }))).toContain(
      `${variable}, for partner XB: It is not set`,
    );
});

const hubKey = async (options: Parameters<typeof makeKey>[1]) => (await makeKey('xa@hub.example', options)).publicFile;

test.each<[string, RegExp, () => string | Promise<string>]>([
  ['ECS_SMTP_URL', /not such a URL/, () => 'imap://xb:hunter2@mail.example'],
  ['ECS_SMTP_URL', /not such a URL.*URL-encoded/, () => 'smtp://hunter2:25/x@mail.example'],
  ['ECS_INBOX_URL', /not such a URL/, () => 'imap://xb:hunter2%@mail.example'],
  ['ECS_INBOX_URL', /password is missing/, () => 'imap://xb@mail.example'],
  ['ECS_CA_FILE', /no certificate/, () => fileOf('x')],
  ['ECS_PRIVATE_KEY_FILE', /ENOENT/, () => join(tempFolder(), 'none')],
  ['ECS_PRIVATE_KEY_FILE', /not an OpenPGP key/, () => fileOf('x')],
  ['ECS_PRIVATE_KEY_FILE', /public key/, () => own.publicFile],
  ['ECS_PRIVATE_KEY_FILE', /No user id/, async () => (await makeKey('xxb@gateway.example')).privateFile],

  ['ECS_HUB_PUBLIC_KEY_FILE', /version 4/, () => hubKey({ config: { v6Keys: true } })],
])('a bad %s stops the start with %s', async (variable, cause, value) => {
  const text = await refusal(nodeWith({ ...env, [variable]: await value() }));
  expect(text).toMatch(new RegExp(`${variable}.*${cause.source}`));
  expect(text).not.toContain('hunter2');
});

test('a password in a mapping file is refused, and not quoted', async () => {
  const text = await refusal(nodeWith(env, { smtpUrl: 'smtps://xb:hunter2@mail.example' }));
  expect(text).toMatch(/ecs.smtpUrl, for partner XB: .*ecs.smtpPasswordFile/);
  expect(text).not.toContain('hunter2');
});

test.each([
  ['UTF-16 with its mark', (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16 without one', (text: string) => Buffer.from(text, 'utf16le').swap16()],
  ['UTF-8 with its mark and CRLF', (text: string) => Buffer.from(`\ufeff${text.replace(/\r?\n/g, '\r\n')}`)],
  ['Latin-1', (text: string) => Buffer.from(text, 'latin1')],
])('keys, passphrases, passwords and certificates are read as %s', async (_, save) => {
  const key = await makeKey('xb@gateway.example', { passphrase: 'öffne dich', config: { s2kIterationCountByte: 1 } });
  const files = {
    ECS_PRIVATE_KEY_FILE: fileOf(save(key.privateKey.armor())),
    ECS_CA_FILE: fileOf(save(selfSigned().cert)),
  };
  const own = { passphraseFile: fileOf(save('öffne dich\n')), inboxPasswordFile: fileOf(save('größer\n')) };
  const node = await nodeWith({ ...env, ...files }, own);
  expect([node.keys.own.getFingerprint(), node.inbox]).toMatchObject([
    key.publicKey.getFingerprint(),
    { password: 'größer' },
  ]);
});

test("a key's address may differ from the mail address", async () => {
  const addresses = { ECS_ADDRESS: 'inbox@mail.example', ECS_HUB_ADDRESS: 'hub@mail.example' };
  const ofKeys = { keyAddress: 'xb@gateway.example', hubKeyAddress: 'xa@hub.example' };
  expect(await nodeWith({ ...env, ...addresses }, ofKeys)).toMatchObject({ address: 'inbox@mail.example' });
});
