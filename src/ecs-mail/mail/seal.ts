import { Failure } from '../../common/failure';
import { openpgp } from '../../common/openpgp';
import type { Keys } from './keys';

function keyFailure(): never {
  throw new Failure('ECS_KEY_UNUSABLE', "The node's key or the hub's has expired or cannot be used.");
}

/** Signs and encrypts in one pass, to the hub and to ourselves. Binary mode, because text mode corrupts Latin-1. */
export async function seal({ own, hub, policy }: Keys, bytes: Buffer): Promise<string> {
  const { createMessage, encrypt, enums, generateSessionKey } = openpgp();
  const config = { ...policy, preferredCompressionAlgorithm: enums.compression.zlib };
  const encryptionKeys = [hub, own.toPublic()];
  // The library picks AEAD if the keys offer it, and GnuPG 2.2 cannot read that.
  const { data, algorithm } = await generateSessionKey({ encryptionKeys, config }).catch(keyFailure);
  const message = await createMessage({ binary: new Uint8Array(bytes) });
  const sessionKey = { data, algorithm };
  return (await encrypt({ message, encryptionKeys, signingKeys: own, sessionKey, config }).catch(keyFailure)) as string;
}

export async function clearSign({ own, policy }: Keys, text: string): Promise<string> {
  const { createCleartextMessage, sign } = openpgp();
  return sign({ message: await createCleartextMessage({ text }), signingKeys: own, config: policy }).catch(keyFailure);
}
