import { createHash } from 'node:crypto';
import type * as OpenPgp from 'openpgp' with { 'resolution-mode': 'import' };

import { Failure } from '../../common/failure';
import { openpgp } from '../../common/openpgp';
import type { EcsNode } from './node';

export interface Unsealed {
  bytes: Buffer;
  /** Unset if nobody signed it. */
  digest?: string;
}

type Signatures = OpenPgp.VerifyMessageResult['signatures'];

/** The hub's clock may be ahead of ours, and the library refuses a signature from the future. */
const latest = ({ clockAheadMs }: EcsNode['options']): Date => new Date(Date.now() + clockAheadMs);

/**
 * The digest covers what nobody on the way can change: the text, the signature's hashed part, and the session key.
 * Only that key tells apart two equal texts that GnuPG signed in one second.
 */
async function judge(
  { textLineEnds }: EcsNode['options'],
  data: Buffer,
  signatures: Signatures,
  sessionKey: Uint8Array = new Uint8Array(),
): Promise<Unsealed> {
  if (signatures.length === 0) return { bytes: data };
  const valid = signatures.map(({ verified, signature }) => verified.then(() => signature));
  const packet = (await Promise.any(valid).catch(() => undefined))?.packets[0];
  if (!packet?.signatureData)
    throw new Failure(
      'ECS_WRONGLY_SIGNED',
      "The signature is not by the hub's key, does not fit the text, or is weak.",
    );
  // A text-mode signature fits either kind of line end. GnuPG gives LF on Unix.
  const isText = packet.signatureType === openpgp().enums.signature.text;
  const bytes = isText
    ? Buffer.from(data.toString('latin1').replace(/\r?\n/g, textLineEnds === 'lf' ? '\n' : '\r\n'), 'latin1')
    : data;
  const digest = createHash('sha256').update(sessionKey).update(packet.signatureData).update(bytes).digest('hex');
  return { bytes, digest };
}

/** Decrypts OpenPGP packets. Fails unless the result is unsigned or signed by the hub. */
export async function unseal(
  { keys: { own, hub, policy }, options }: EcsNode,
  packets: Buffer,
  maxBytes: number,
): Promise<Unsealed> {
  const { decrypt, decryptSessionKeys, readMessage } = openpgp();
  const tooLarge = new Failure('ECS_TOO_LARGE', `The clear text has more than ${maxBytes} bytes.`);
  const fail = (error: Error): never => {
    // The library's errors have no codes. Either way the mail is refused; only the cause that is named differs.
    if (/maximum decompressed/i.test(error.message)) throw tooLarge;
    throw new Failure('ECS_UNDECRYPTABLE', "The body is damaged, or is not encrypted to this node's key.");
  };
  // The limit counts the signature's packets too.
  const config = { ...policy, maxDecompressedMessageSize: maxBytes + 16 * 1024 };
  const message = await readMessage({ binaryMessage: new Uint8Array(packets), config }).catch(fail);
  if (message.getEncryptionKeyIDs().length === 0)
    throw new Failure('ECS_NOT_ENCRYPTED', 'The body is OpenPGP, but is encrypted to no key.');
  const given = { message, date: latest(options), config };
  // Anyone can add a session key, so the one in the digest must be the only one that is tried.
  const [sessionKey] = await decryptSessionKeys({ ...given, decryptionKeys: own }).catch(fail);
  const sessionKeys = sessionKey as OpenPgp.SessionKey;
  const result = await decrypt({ ...given, sessionKeys, verificationKeys: hub, format: 'binary' }).catch(fail);
  const data = Buffer.from(result.data as Uint8Array);
  if (data.length > maxBytes) throw tooLarge;
  return judge(options, data, result.signatures, sessionKeys.data);
}

export async function verifyClearSigned(
  { keys: { hub, policy: config }, options }: EcsNode,
  cleartextMessage: string,
): Promise<Unsealed> {
  const { readCleartextMessage, verify } = openpgp();
  const result = await readCleartextMessage({ cleartextMessage, config })
    .then((message) => verify({ message, verificationKeys: hub, date: latest(options), config }))
    .catch(() => {
      throw new Failure('ECS_WRONGLY_SIGNED', 'The clear-signed text is damaged.');
    });
  return judge(options, Buffer.from(result.data), result.signatures);
}
