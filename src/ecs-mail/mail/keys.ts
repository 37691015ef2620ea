import type * as OpenPgp from 'openpgp' with { 'resolution-mode': 'import' };
import { Failure } from '../../common/failure';
import { endOfKey, type KeyTest, openpgp, passes, readOneKey } from '../../common/openpgp';

export interface Keys {
  own: OpenPgp.PrivateKey;
  hub: OpenPgp.Key;
  policy: OpenPgp.Config;
}

/** The library's defaults refuse what is weak. MD5 is refused in any case. */
export function keyPolicy(allowWeak: boolean): OpenPgp.Config {
  const { config, enums } = openpgp();
  if (!allowWeak) return { ...config };
  return {
    ...config,
    minRSABits: 1023,
    rejectPublicKeyAlgorithms: new Set(),
    rejectHashAlgorithms: new Set([enums.hash.md5]),
    rejectMessageHashAlgorithms: new Set([enums.hash.md5]),
    allowMissingKeyFlags: true,
    // Old ciphers come without an integrity check; the signature still gives one.
    allowUnauthenticatedMessages: true,
  };
}

const unusable = (cause: string): Failure => new Failure('ECS_KEY_UNUSABLE', cause);

function signsAndEncrypts(key: OpenPgp.Key, policy: OpenPgp.Config): KeyTest {
  return (at) =>
    Promise.all([
      key.getSigningKey(undefined, at, undefined, policy),
      key.getEncryptionKey(undefined, at, undefined, policy),
    ]);
}

export const works = (key: OpenPgp.Key, policy: OpenPgp.Config): Promise<boolean> =>
  passes(signsAndEncrypts(key, policy));

export function endOf(key: OpenPgp.Key, policy: OpenPgp.Config): Promise<Date | undefined> {
  return endOfKey(key, signsAndEncrypts(key, policy));
}

/** Reads a key that belongs to the address. One that has expired is taken, as it must stop only its own node. */
export async function readKeyOf(address: string, bytes: Buffer, policy: OpenPgp.Config): Promise<OpenPgp.Key> {
  const key = await readOneKey(bytes);
  if (key.keyPacket.version !== 4) throw unusable('It is not a version 4 key, which GnuPG 2.2 needs.');
  if (!(await works(key, policy)) && (await works(key, keyPolicy(true))))
    throw unusable("The key is weak, and the partner's file does not set `ecs.allowWeakKeys`.");
  const words = key.getUserIDs().flatMap((id) => id.toLowerCase().split(/[\s<>(),"]+/));
  if (!words.includes(address.toLowerCase())) throw unusable(`No user id of the key contains ${address}.`);
  return key;
}

export async function unlock(key: OpenPgp.Key, passphrase: string | undefined): Promise<OpenPgp.PrivateKey> {
  if (!key.isPrivate()) throw unusable('It is a public key.');
  if (key.isDecrypted()) return key;
  if (passphrase === undefined) throw unusable('The key has a passphrase, and none is set.');
  return openpgp()
    .decryptKey({ privateKey: key, passphrase })
    .catch(() => {
      throw unusable('The passphrase does not unlock the key.');
    });
}
