import { randomBytes } from 'node:crypto';
import { composeMail, type EcsNode, readMail } from '../../src/ecs-mail/mail';
import { cleanUp } from '../support/cleanup';
import { makeKey, pgp, type TestKey } from './keys';
import { HubPeer } from './peer';
import { LATIN_1, nodeWith, rawMail } from './wire';

let peer: HubPeer;
let node: EcsNode;
let stranger: TestKey;
let armour: string;

beforeAll(async () => {
  peer = await HubPeer.start({ inbox: 'file' });
  [node, stranger, armour] = [await nodeWith(peer.env), await makeKey('xa@hub.example'), await peer.seal(LATIN_1)];
});
afterAll(cleanUp);

const read = (subject: string, body: string, ...headers: string[]) =>
  readMail(node, { raw: rawMail(subject, body, ...headers) }, 100_000);
const base64 = (text: string) => btoa(text).replace(/.{76}/g, '$&\n');
const multipart = (...parts: string[]) => `${parts.map((part) => `--b\n${part}\n`).join('')}--b--\n`;
const MIXED = 'Content-Type: multipart/mixed; boundary=b';
const READY = 'msg_type=READY\n';

test.each<[string, (text: string) => string, ...string[]]>([
  ['left alone', (text) => text],
  ['between a banner and a disclaimer', (text) => `Caution: external\n\n${text}\nVertraulich. Grüße\n`],
  ['indented and spaced out', (text) => text.replaceAll('\n', ' \n\n  ')],
  ['with armour headers', (text) => text.replace('\n', '\nVersion: GnuPG v1\nComment: hub\n')],
  ['as base64', base64, 'Content-Transfer-Encoding: base64'],
  [
    'as quoted-printable',
    (text) => text.replace(/.{40}|=/g, (cut) => `${cut.replaceAll('=', '=3D')}=\n`),
    'Content-Transfer-Encoding: quoted-printable',
  ],
  ['in a multipart', (text) => multipart('\nBanner', `Content-Transfer-Encoding: base64\n\n${base64(text)}`), MIXED],
  ['as an attachment', (text) => multipart('\nSee file', `Content-Type: application/octet-stream\n\n${text}`), MIXED],
  ['as HTML', (text) => `<p>${text.replaceAll('\n', '<br>').replaceAll('+', '&#43;')}</p>`, 'Content-Type: text/html'],
  ['marked as generated', (text) => text, 'Auto-Submitted: auto-generated'],
])('a body is opened %s', async (_, recode, ...headers) => {
  const reading = await read('=?utf-8?Q?[SPAM]_emdis:xa:5?=', recode(armour), ...headers);
  expect(reading).toMatchObject({ kind: 'content', subject: { number: 5 }, bytes: LATIN_1 });
});

async function compressed(size: number): Promise<string> {
  return (await pgp.encrypt({
    message: await pgp.createMessage({ binary: new Uint8Array(size) }),
    encryptionKeys: peer.nodeKey.publicKey,
    config: { preferredCompressionAlgorithm: pgp.enums.compression.zlib },
  })) as string;
}

const clearSigned = async ({ privateKey }: TestKey) =>
  pgp.sign({ message: await pgp.createCleartextMessage({ text: READY }), signingKeys: privateKey });

test.each<[string, string, () => string | Promise<string>]>([
  ['ECS_UNSIGNED', 'no signature', () => peer.seal('x', { signer: null })],
  ['ECS_WRONGLY_SIGNED', "a stranger's signature", () => peer.seal('x', { signer: stranger })],
  ['ECS_WRONGLY_SIGNED', "the node's own signature", () => peer.seal('x', { signer: peer.nodeKey })],
  ['ECS_UNDECRYPTABLE', 'another recipient', () => peer.seal('x', { to: stranger })],
  ['ECS_UNDECRYPTABLE', 'half its armour', () => armour.slice(0, 400)],
  [
    'ECS_UNDECRYPTABLE',
    'a damaged line',
    () => armour.slice(0, -120) + armour.slice(-120).replace(/\w/g, (c, at) => (at < 9 ? 'A' : c)),
  ],
  ['ECS_NOT_ENCRYPTED', 'plain text', () => 'TXT_MSG: ;'],
  ['ECS_NOT_ENCRYPTED', 'only a signature', () => clearSigned(peer.hubKey)],
  ['ECS_MISLABELLED', "the hub's meta message", () => peer.seal(READY)],
  ['ECS_TOO_LARGE', 'a byte too many', () => peer.seal('x'.repeat(100_001))],
  ['ECS_TOO_LARGE', 'a compression bomb', () => compressed(5_000_000)],
])('%s names the number of a message with %s', async (code, _, body) => {
  expect(await read('EMDIS:XA:5', await body())).toMatchObject({ kind: 'bad', code, subject: { number: 5 } });
});

test.each([
  ['ECS_BOUNCE', 'EMDIS:XA:5', 'Content-Type: multipart/report; boundary=b'],
  ['ECS_BOUNCE', 'EMDIS:XA:5', 'Auto-Submitted: auto-replied'],
  ['ECS_NOT_ECS', 'Undeliverable: EMDIS:XA:5', 'X: 1'],
  ['ECS_WRONG_NODE', 'EMDIS:XC:5', 'X: 1'],
  ['ECS_WRONG_NODE', 'EMDIS:XA:5', 'X-EMDIS-Hub-Rcv: XC'],
])('%s names no number for %s with %s', async (code, subject, header) => {
  expect(await read(subject, armour, header)).toEqual({ kind: 'bad', code, cause: expect.any(String) });
});

test('meta is read in three forms, and must be signed only by setting', async () => {
  const forms = [
    READY,
    await peer.seal(READY, { signer: null }),
    await clearSigned(peer.hubKey),
    await peer.seal(READY),
  ];
  const forged = [await clearSigned(stranger), forms[2]!.replace(READY.trim(), 'msg_type=READY\nlast_sent_num=9')];
  async function outcomes(requireSignedMeta: boolean, bodies: string[]) {
    const strict = { ...node, options: { ...node.options, requireSignedMeta } };
    const readings = bodies.map((body) => readMail(strict, { raw: rawMail('EMDIS:XA', body) }, 1000));
    return (await Promise.all(readings)).map((one) =>
      one.kind === 'meta' ? one.meta.type : 'code' in one && one.code,
    );
  }
  expect(await outcomes(false, forms)).toEqual(['ready', 'ready', 'ready', 'ready']);
  expect(await outcomes(true, forms)).toEqual(['ECS_UNSIGNED', 'ECS_UNSIGNED', 'ready', 'ready']);
  expect(await outcomes(false, [...forged, 'hello'])).toEqual([
    'ECS_WRONGLY_SIGNED',
    'ECS_WRONGLY_SIGNED',
    'ECS_META_UNREADABLE',
  ]);
  const around = await read('EMDIS:XA', `msg_type=MSG_ACK\nseq_num=9\n${forms[2]}`);
  expect(around).toMatchObject({ meta: { type: 'ready' } });
});

test('two equal texts of one second differ in their digest, which nobody on the way can change', async () => {
  // As GnuPG signs: without a salt. The hub's clock is a minute ahead.
  const [date, config] = [new Date(Date.now() + 60_000), { nonDeterministicSignaturesViaNotation: false }];
  const encryptionKeys = peer.nodeKey.publicKey;
  async function sealed() {
    const message = await pgp.createMessage({ binary: new Uint8Array(LATIN_1) });
    const signingKeys = peer.hubKey.privateKey;
    return (await pgp.encrypt({ message, encryptionKeys, signingKeys, date, config, format: 'binary' })) as Uint8Array;
  }
  async function outcome(...packets: Uint8Array[]) {
    const body = pgp.armor(pgp.enums.armor.message, new Uint8Array(Buffer.concat(packets)));
    const reading = await read('EMDIS:XA:1', body);
    return reading.kind === 'bad' ? reading.code : reading.digest;
  }
  const keyPacket = ({ publicKey }: TestKey) =>
    pgp.encryptSessionKey({
      data: new Uint8Array(32),
      algorithm: 'aes256',
      encryptionKeys: publicKey,
      format: 'binary',
    });
  const first = await sealed();
  const digests = [await outcome(first), await outcome(await sealed())];
  expect(digests.join()).toMatch(/^(\w{64}),(?!\1)\w{64}$/);
  expect(await outcome(await keyPacket(stranger), first)).toBe(digests[0]);
  expect([digests[0], 'ECS_UNDECRYPTABLE']).toContain(await outcome(await keyPacket(peer.nodeKey), first));
});

test('a mail is sealed in binary mode, to both keys, and without AEAD even if both offer it', async () => {
  const config = { aeadProtect: true };
  const [hub, own] = [await makeKey(node.hubAddress, { config }), await makeKey(node.address, { config })];
  const modern = await nodeWith({
    ...peer.env,
    ECS_HUB_PUBLIC_KEY_FILE: hub.publicFile,
    ECS_PRIVATE_KEY_FILE: own.privateFile,
  });
  const raw = await composeMail(modern, { kind: 'message', number: 1, part: 1, parts: 1, bytes: LATIN_1 });
  for (const { privateKey: decryptionKeys } of [hub, own]) {
    const message = await pgp.readMessage({ armoredMessage: raw.toString().split('\r\n\r\n').slice(1).join('\n\n') });
    expect(message.packets.at(-1)).toMatchObject({ version: 1 });
    const { data, signatures } = await pgp.decrypt({
      message,
      decryptionKeys,
      verificationKeys: own.publicKey,
      format: 'binary',
    });
    expect(Buffer.from(data as Uint8Array)).toEqual(LATIN_1);
    expect(await signatures[0]!.verified).toBe(true);
    expect((await signatures[0]!.signature).packets[0]).toMatchObject({ version: 4, signatureType: 0 });
  }
});

test('a whole part that does not compress stands unencoded in a mail of under 1 MiB', async () => {
  const bytes = randomBytes(node.options.partBytes);
  const raw = await composeMail(node, { kind: 'message', number: 1, part: 1, parts: 2, bytes });
  expect(raw.length).toBeLessThan(1024 * 1024);
  expect(raw.toString()).toContain('Content-Transfer-Encoding: 7bit');
  peer.servers.deliver(peer.hubKey.address, raw);
  expect((await peer.received())[0]!.bytes.equals(bytes)).toBe(true);
});

describe('the keys for what is assumed of a hub', () => {
  const readWith = async (keys: Record<string, string>, subject: string, body: string, ...headers: string[]) =>
    readMail(await nodeWith(peer.env, keys), { raw: rawMail(subject, body, ...headers) }, 100_000) as Promise<any>;
  const sealed = async (text: string, date?: Date) =>
    (await pgp.encrypt({
      message: await pgp.createMessage({ text }),
      encryptionKeys: peer.nodeKey.publicKey,
      signingKeys: peer.hubKey.privateKey,
      date,
    })) as string;

  test('nodeName and hubNodeName', async () => {
    const keys = { nodeName: 'XB2', hubNodeName: 'XA2' };
    expect(await readWith(keys, 'EMDIS:XA2:1', armour, 'x-emdis-hub-rcv: XB2')).toMatchObject({ kind: 'content' });
    expect(await readWith(keys, 'EMDIS:XA:1', armour)).toMatchObject({ code: 'ECS_WRONG_NODE' });
    const mail = await composeMail(await nodeWith(peer.env, keys), {
      kind: 'message',
      number: 1,
      part: 1,
      parts: 1,
      bytes: LATIN_1,
    });
    expect(mail.toString()).toMatch(/Subject: EMDIS:XB2:1\r[^]*snd: XB2\r\nx-emdis-hub-rcv: XA2\r/);
  });

  test('clockAheadMs', async () => {
    const body = await sealed('A', new Date(Date.now() + 2 * 86_400_000));
    expect(await readWith({}, 'EMDIS:XA:1', body)).toMatchObject({ code: 'ECS_WRONGLY_SIGNED' });
    expect(await readWith({ clockAheadMs: '259200000' }, 'EMDIS:XA:1', body)).toMatchObject({ kind: 'content' });
  });

  test.each([
    ['lf', 'A\nB'],
    ['crlf', 'A\r\nB'],
  ])('textLineEnds %s', async (textLineEnds, text) => {
    expect(String((await readWith({ textLineEnds }, 'EMDIS:XA:1', await sealed('A\nB'))).bytes)).toBe(text);
  });

  test.each([
    ['true', 1],
    ['false', 2],
  ])('with sealsAnew %s, one body under two numbers counts %i time(s)', async (sealsAnew, count) => {
    const digests = [];
    for (const number of [1, 1, 2]) digests.push((await readWith({ sealsAnew }, `EMDIS:XA:${number}`, armour)).digest);
    expect(new Set(digests).size).toBe(count);
  });
});
