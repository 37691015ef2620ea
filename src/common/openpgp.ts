import type * as OpenPgp from 'openpgp' with { 'resolution-mode': 'import' };
import { decodeText } from './charset';
import { Failure } from './failure';

export type PublicKey = OpenPgp.Key;

/** The library is large, and most gateways never need it. */
export function openpgp(): typeof OpenPgp {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
  return require('openpgp') as typeof OpenPgp;
}

/** Reads one armoured or binary key, public or private. */
export async function readOneKey(bytes: Buffer): Promise<OpenPgp.Key> {
  const { text } = decodeText(bytes);
  const reading = text.includes('-----BEGIN PGP')
    ? openpgp().readKeys({ armoredKeys: text })
    : openpgp().readKeys({ binaryKeys: bytes });
  const [key, another] = await reading.catch(() => []);
  if (!key) throw new Failure('PGP_KEY_UNREADABLE', 'It is not an OpenPGP key.');
  if (another) throw new Failure('PGP_KEY_UNREADABLE', 'It holds more than one key.');
  return key;
}

/** Whether a key serves its purpose at that time. */
export type KeyTest = (at: Date) => Promise<unknown>;

export const passes = (test: KeyTest, at = new Date()): Promise<boolean> => test(at).then(Boolean, () => false);

/** When a key stops passing the test, if it ever does. One that fails already may be revoked, and so gives the present. */
export async function endOfKey(key: OpenPgp.Key, test: KeyTest): Promise<Date | undefined> {
  const now = new Date();
  if (!(await passes(test, now))) return now;
  const times = await Promise.all([key, ...key.subkeys].map((part) => part.getExpirationTime().catch(() => null)));
  const ends = times.filter((time): time is Date => time instanceof Date && time > now).sort((a, b) => +a - +b);
  for (const end of ends) if (!(await passes(test, new Date(+end + 1000)))) return end;
  return undefined;
}

async function requireUsable(key: PublicKey): Promise<void> {
  await key.getEncryptionKey().catch(() => {
    throw new Failure('PGP_KEY_UNUSABLE', 'The OpenPGP key has expired, is revoked, is too weak or cannot encrypt.');
  });
}

/** Gives a binary message. It is compressed if the key's owner takes that, and GnuPG 2.2 reads it if it reads the key. */
export async function encryptTo(key: PublicKey, bytes: Buffer, filename = ''): Promise<Buffer> {
  const { createMessage, encrypt, enums } = openpgp();
  await requireUsable(key);
  const message = await createMessage({ binary: new Uint8Array(bytes), filename });
  const config = { preferredCompressionAlgorithm: enums.compression.zlib };
  return Buffer.from((await encrypt({ message, encryptionKeys: key, format: 'binary', config })) as Uint8Array);
}
