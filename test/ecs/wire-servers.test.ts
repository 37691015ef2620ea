import { ehloName } from '../../src/ecs-mail/mail/smtp';
import { appendFileSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { type MailServer, parseMailUrl } from '../../src/config/mail-server';
import { composeMail, MailSender, openInbox, readMail, splitParts } from '../../src/ecs-mail/mail';
import { cleanUp, tempFolder } from '../support/cleanup';
import { imapMailbox, listen } from './mailboxes';
import { HubPeer } from './peer';
import { MailServers } from './servers';
import { LATIN_1, nodeWith, rawMail } from './wire';

afterEach(cleanUp);

const serverAt = (url: string, changes: Partial<MailServer> = {}) =>
  ({ ...parseMailUrl(url), ...changes }) as MailServer;
const visit = (url: string) => openInbox({ inbox: parseMailUrl(url), waitMs: 0 });
const MAIL = rawMail('EMDIS:XA', 'msg_type=READY\n');

test('the hub and the node understand each other, and the node keeps its SMTP connection', async () => {
  const peer = await HubPeer.start();
  const node = await nodeWith(peer.env);
  const sender = new MailSender(node);
  const parts = splitParts(LATIN_1, 24);
  for (const [at, bytes] of parts.entries())
    await sender.send(await composeMail(node, { kind: 'message', number: 1, part: at + 1, parts: 3, bytes }));
  for (const meta of ['clear', 'clear-signed', 'encrypted'] as const) {
    const options = { ...node.options, meta };
    const request = { type: 'resend', series: 'message', number: 2, part: 1 } as const;
    await sender.send(await composeMail({ ...node, options }, { kind: 'meta', meta: request }));
  }
  sender.close();
  expect(await peer.messages()).toEqual([LATIN_1.toString('latin1')]);
  expect(await peer.metas()).toEqual(Array(3).fill({ msg_type: 'RE_SEND', seq_num: '2:1' }));
  const forms = peer.servers.accepted.slice(3).map(({ raw }) => /BEGIN PGP ([\w ]+)/.exec(raw.toString())?.[1]);
  expect(forms).toEqual([undefined, 'SIGNED MESSAGE', 'MESSAGE']);
  expect(peer.servers.accepted[0]!.raw.toString()).toMatch(/^x-emdis-hub-snd: XB\r\nx-emdis-hub-rcv: XA\r$/m);
  expect((await peer.received())[0]!.headers['content-type']).toMatch(/^text\/plain/);
  expect(new Set(peer.servers.sessions.map(({ id }) => id)).size).toBe(1);

  await peer.send(LATIN_1, { number: 7, document: true });
  const inbox = await openInbox(node);
  const mail = await inbox.fetch((await inbox.list())[0]!, 1e6);
  await inbox.close();
  expect(await readMail(node, mail!, 1e6)).toMatchObject({ subject: { kind: 'document', number: 7 }, bytes: LATIN_1 });
});

test.each(['imap', 'pop3', 'file'] as const)(
  'a %s inbox gives the bytes, and deletes only on request',
  async (kind) => {
    const servers = await MailServers.start();
    const url = await servers.inboxUrl('xb', kind);
    const mails = [rawMail('one', '.\n..dots ü\n'), rawMail('two', 'x\n'), rawMail('large', 'line\n'.repeat(9000))];
    const empty = await visit(url);
    expect(await empty.list()).toEqual([]);
    await empty.close();
    for (const raw of mails) servers.deliver('xb', raw);

    const first = await visit(url);
    const listed = await first.list();
    expect(await first.fetch(listed[0]!, 1e6)).toEqual({ raw: mails[0], truncated: false });
    expect((await first.fetch(listed[2]!, 1e6))!.raw.equals(mails[2]!)).toBe(true);
    const head = await first.fetch(listed[2]!, 20_000);
    expect([head!.truncated, head!.raw.includes('Subject: large'), head!.raw.length < 20_000]).toEqual([
      true,
      true,
      true,
    ]);
    await first.delete(listed[0]!);
    await first.close();
    expect(servers.mailsOf('xb').map(String)).toEqual(mails.slice(1).map(String));

    const second = await visit(url);
    expect(await second.list()).toEqual(listed.slice(1));
    expect(await second.fetch(listed[0]!, 1e6)).toBeUndefined();
    await second.close();
  },
);

test.each([[['UIDPLUS']], [[]]])("IMAP with %j leaves another client's deleted mail alone", async (extensions) => {
  const mailbox = await imapMailbox((await MailServers.start()).security, extensions);
  mailbox.add(rawMail('theirs', 'x\n'), ['\\Deleted']);
  mailbox.add(MAIL);
  const inbox = await visit(mailbox.url);
  for (const mail of await inbox.list()) await inbox.delete(mail);
  expect(await inbox.list()).toEqual([]);
  await inbox.close();
  expect(mailbox.mails()).toEqual([rawMail('theirs', 'x\n')]);
});

describe('a folder', () => {
  const open = (folder: string) => openInbox({ inbox: { protocol: 'file', folder }, waitMs: 60_000 });
  const age = (file: string, seconds: number) => utimesSync(file, new Date(), Date.now() / 1000 - seconds);

  test('lists a mail only once it is whole, or has been left for good', async () => {
    const folder = tempFolder();
    const [inbox, file] = [await open(folder), join(folder, 'mail')];
    const raw = rawMail('EMDIS:XA:1', '-----BEGIN PGP MESSAGE-----\n\nAAAA\n-----END PGP MESSAGE-----\n');
    for (let size = 0; size < raw.length - 2; size++) {
      writeFileSync(file, raw.subarray(0, size));
      age(file, 30);
      expect([size, await inbox.list()]).toEqual([size, []]);
    }
    age(file, 61);
    const [abandoned] = await inbox.list();
    expect(abandoned).toBeDefined();
    appendFileSync(file, raw.subarray(-3));
    await inbox.delete(abandoned!);
    expect(await inbox.fetch((await inbox.list())[0]!, 1e6)).toEqual({ raw, truncated: false });
  });

  test('takes a mail of any name, one of a temporary name only once it is left, and spares other files', async () => {
    const folder = tempFolder();
    const inbox = await open(folder);
    const raw = rawMail('EMDIS:XA:1', '-----BEGIN PGP MESSAGE-----\n\nAAAA\n-----END PGP MESSAGE-----\n');
    for (const name of ['a b#%', '.hidden', '1.part']) writeFileSync(join(folder, name), raw);
    writeFileSync(Buffer.concat([Buffer.from(folder), Buffer.from('/grüß', 'latin1')]), raw);
    writeFileSync(join(folder, '.keep'), 'not a mail\n');
    async function taken() {
      const mails = await inbox.list();
      for (const mail of mails) {
        expect((await inbox.fetch(mail, 1e6))?.raw).toEqual(raw);
        await inbox.delete(mail);
      }
      return mails.length;
    }
    expect(await taken()).toBe(2);
    for (const name of readdirSync(folder)) age(join(folder, name), 61);
    expect([await taken(), readdirSync(folder)]).toEqual([2, ['.keep']]);
  });

  test('may be a Maildir, and is reported if it is missing', async () => {
    const folder = tempFolder();
    for (const box of ['tmp', 'new', 'cur']) mkdirSync(join(folder, box));
    for (const name of ['tmp/a', 'new/b', 'cur/c:2,S', 'dovecot-uidlist']) writeFileSync(join(folder, name), MAIL);
    expect((await (await open(folder)).list()).map(({ id }) => id.replace(/.*\//, '')).sort()).toEqual(['b', 'c:2,S']);
    await expect((await open(join(folder, 'none'))).list()).rejects.toMatchObject({ code: 'ECS_INBOX_FAILED' });
  });
});

async function use(server: MailServer, timeoutMs?: number): Promise<string> {
  const sender = new MailSender(
    { smtp: server, address: 'xb@gateway.example', hubAddress: 'xa@hub.example' },
    timeoutMs === undefined ? undefined : { greetingMs: timeoutMs, answerMs: timeoutMs },
  );
  try {
    if (server.protocol === 'smtp') await sender.send(MAIL);
    else {
      const inbox = await openInbox({ inbox: server, waitMs: 0 }, timeoutMs);
      await inbox.list();
      await inbox.close();
    }
    return 'works';
  } catch (error) {
    return (error as Error).message.replace(/^The \w+ server 127.0.0.1:\d+ failed: /, '');
  } finally {
    sender.close();
  }
}

describe.each(['smtp', 'imap', 'pop3'] as const)('%s', (protocol) => {
  const [UNTRUSTED, REMOTE] = ['its certificate is not trusted.', { tls: 'starttls' }] as const;

  test.each([
    ['loopback needs no TLS', 'none', {}, false, /^works$/],
    ['loopback takes any certificate', 'offered', {}, false, /^works$/],
    ['loopback starts TLS if the login needs it', 'demanded', {}, false, /^works$/],
    ['elsewhere TLS is a must', 'none', REMOTE, true, 'it does not start TLS'],
    ['elsewhere STARTTLS checks the certificate', 'offered', REMOTE, false, UNTRUSTED],
    ['STARTTLS trusts the CA file', 'demanded', REMOTE, true, /^works$/],
    ['implicit TLS checks the certificate', 'implicit', {}, false, UNTRUSTED],
    ['implicit TLS checks the name', 'implicit', { host: 'localhost' }, true, UNTRUSTED],
    ['implicit TLS trusts the CA file', 'implicit', {}, true, /^works$/],
    [
      'a wrong password is not quoted',
      'none',
      { password: 'hunter2' },
      false,
      /^it refuses the login( \(535 5\.7\.3\))?\.$/,
    ],
  ] as const)('%s', async (_, tls, changes, trusted, outcome) => {
    const servers = await MailServers.start({ tls });
    const url = protocol === 'smtp' ? servers.smtpUrl : await servers.inboxUrl('xb', protocol);
    const ca = trusted ? servers.security.credentials.cert : undefined;
    expect(await use(serverAt(url, { ...changes, ca }))).toMatch(outcome);
  });

  test('a silent server times out', async () => {
    const url = await listen(createServer(), protocol, (await MailServers.start()).security);
    expect(await use(serverAt(url), 100)).toBe('it does not answer in time.');
  });
});

test('SMTP works without credentials or without AUTH, and reports a refused mail', async () => {
  const [usual, open] = [await MailServers.start(), await MailServers.start({ auth: false })];
  expect(await use(serverAt(usual.smtpUrl, { user: undefined, password: undefined }))).toBe('works');
  expect(await use(serverAt(open.smtpUrl))).toBe('works');
  usual.fate = () => 'refuse';
  expect(await use(serverAt(usual.smtpUrl))).toBe('it refuses the mail (451).');
});

test.each([
  ['bridge.hospital.example', 'bridge.hospital.example'],
  ['emdis-bridge-7d9f-x2k', 'gateway.example'],
  ['localhost.localdomain', 'gateway.example'],
])('the host %s says EHLO %s', (host, name) => {
  expect(ehloName(host, 'xb@gateway.example')).toBe(name);
});
