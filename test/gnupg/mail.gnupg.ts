import { composeMail, type EcsNode, type Outgoing, readMail } from '../../src/ecs-mail/mail';
import { LATIN_1, nodeWith, rawMail } from '../ecs/wire';
import { cleanUp } from '../support/cleanup';
import { Gpg } from './gpg';

const rsa = (bits: number) => ['Key-Type: RSA', `Key-Length: ${bits}`, 'Subkey-Type: RSA', `Subkey-Length: ${bits}`];
const CURVE = ['Key-Type: EDDSA', 'Key-Curve: ed25519', 'Subkey-Type: ECDH', 'Subkey-Curve: cv25519'];
const DSA = ['Key-Type: DSA', 'Key-Length: 1024', 'Subkey-Type: ELG-E', 'Subkey-Length: 1024'];
const OLD = ['--digest-algo=SHA1', '--cert-digest-algo=SHA1', '--personal-cipher-preferences=3DES'];
const [HUB, NODE] = ['xa@hub.example', 'xb@gateway.example'];

let own: Gpg;
let env: Record<string, string>;

beforeAll(() => {
  own = new Gpg(NODE, rsa(2048), [], 'open up');
  env = {
    ECS_SMTP_URL: 'smtp://127.0.0.1',
    ECS_INBOX_URL: 'file:inbox',
    ECS_ADDRESS: NODE,
    ECS_HUB_ADDRESS: HUB,
    ECS_PRIVATE_KEY_FILE: own.exported('--export-secret-keys'),
    ECS_KEY_PASSPHRASE: 'open up',
  };
});
afterAll(cleanUp);

describe.each([
  ['RSA-2048', rsa(2048), [], false],
  ['Curve25519', CURVE, [], false],
  ['RSA-1024', rsa(1024), [], true],
  ['DSA and ElGamal, SHA-1 and 3DES', [...DSA, 'Preferences: 3DES CAST5 SHA1 ZIP'], OLD, true],
])('a hub with GnuPG and %s', (_, key, options, allowWeakKeys) => {
  let hub: Gpg;
  let node: EcsNode;
  const load = (keys = {}) => nodeWith({ ...env, ECS_HUB_PUBLIC_KEY_FILE: hub.exported('--export') }, keys);
  const sealed = (bytes: Buffer, ...more: string[]) =>
    hub.run([...more, '--armor', '--sign', '--encrypt', '-r', NODE, '-r', HUB], bytes).output.toString();
  const read = (subject: string, body: string, reader = node) =>
    readMail(reader, { raw: rawMail(subject, body) }, 2 ** 20);
  const opened = async (outgoing: Outgoing, from = node) => hub.run(['--decrypt'], await composeMail(from, outgoing));

  beforeAll(async () => {
    hub = new Gpg(HUB, key, options);
    hub.run(['--import', own.exported('--export')]);
    node = await load({ allowWeakKeys });
  });

  test(allowWeakKeys ? 'is refused by default' : 'signs with SHA-1 only by setting', async () => {
    if (allowWeakKeys) return expect(load()).rejects.toThrow(/weak.*ecs.allowWeakKeys/);
    const body = sealed(LATIN_1, '--digest-algo=SHA1');
    expect(await read('EMDIS:XA:1', body)).toMatchObject({ code: 'ECS_WRONGLY_SIGNED' });
    // SHA-1 is too short for EdDSA under any setting.
    if (key !== CURVE)
      expect(await read('EMDIS:XA:1', body, await load({ allowWeakKeys: true }))).toMatchObject({ bytes: LATIN_1 });
  });

  test("opens the node's Latin-1 text, byte for byte, and so does the node's own key", async () => {
    const outgoing = { kind: 'message', number: 1, part: 1, parts: 1, bytes: LATIN_1 } as const;
    const { output, status } = await opened(outgoing);
    expect(output).toEqual(LATIN_1);
    expect(status).toMatch(/GOODSIG \w+ xb@gateway.example/);
    own.run(['--import', hub.exported('--export')]);
    expect(own.run(['--decrypt'], await composeMail(node, outgoing)).output).toEqual(LATIN_1);
  });

  test.each(['zip', 'zlib', 'bzip2', 'none'])('is read, with the compression %s', async (algorithm) => {
    const bytes = Buffer.concat(Array(2000).fill(LATIN_1));
    const reading = await read('EMDIS:XA:1', sealed(bytes, `--compress-algo=${algorithm}`));
    expect(reading.kind === 'content' ? reading.bytes.equals(bytes) : reading).toBe(true);
    const bomb = sealed(Buffer.alloc(2 ** 21), `--compress-algo=${algorithm}`);
    expect(await read('EMDIS:XA:1', bomb)).toMatchObject({ code: 'ECS_TOO_LARGE' });
  });

  test('is read in text mode, with Latin-1 intact', async () => {
    const bytes = Buffer.from('TXT_MSG:\nTXT_LINE = "Grüße";\n', 'latin1');
    expect(await read('EMDIS:XA:1', sealed(bytes, '--textmode'))).toMatchObject({ bytes });
  });

  test('exchanges clear-signed meta', async () => {
    const meta = { type: 'ack', series: 'message', number: 4 } as const;
    const { output, status } = await opened(
      { kind: 'meta', meta },
      { ...node, options: { ...node.options, meta: 'clear-signed' } },
    );
    expect(output.toString()).toMatch(/^msg_type=MSG_ACK\r?\nseq_num=4\r?\n/);
    expect(status).toContain('GOODSIG');
    const body = hub.run(['--clearsign'], 'msg_type=MSG_ACK\nseq_num=4\n# 0.5\n').output.toString();
    expect(await read('EMDIS:XA', `${body}\nDisclaimer\n`)).toMatchObject({ meta, digest: expect.any(String) });
    expect(await read('EMDIS:XA', body.replace('num=4', 'num=5'))).toMatchObject({ code: 'ECS_WRONGLY_SIGNED' });
  });

  test('gives two equal texts of one second two digests, and a replay the same', async () => {
    const now = Math.ceil(Date.now() / 1000);
    const bodies = [1, 2].map(() => sealed(LATIN_1, `--faked-system-time=${now}!`));
    const readings = await Promise.all([...bodies, bodies[0]!].map((body) => read('EMDIS:XA:1', body)));
    const [first, second, replay] = readings.map((reading) => reading.kind === 'content' && reading.digest);
    expect([typeof second, second === first, replay === first]).toEqual(['string', false, true]);
  });
});
