import { createCipheriv, createDecipheriv, createSecretKey, hkdfSync, type KeyObject, randomBytes } from 'node:crypto';
import { Failure } from '../../common/failure';

/** A sealed value is its form byte, the key's id, a nonce, the AES-256-GCM ciphertext and its tag. */
export const SEALED = 1;
export const HEAD_BYTES = 9;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const CIPHER = 'aes-256-gcm';

export interface Key {
  /** In hex. It is derived from the key, and tells nothing about it. */
  id: string;
  /** What every value under this key starts with. */
  head: Buffer;
  secret: KeyObject;
}

function keyOf(text: string): Key {
  const derive = (use: string, bytes: number): Buffer =>
    Buffer.from(hkdfSync('sha256', text, 'emdis-bridge', use, bytes));
  const id = derive('key id', HEAD_BYTES - 1);
  return {
    id: id.toString('hex'),
    head: Buffer.concat([Buffer.of(SEALED), id]),
    secret: createSecretKey(derive('stored form', 32)),
  };
}

export function keyMissing(ids: readonly string[]): Failure {
  return new Failure(
    'ENCRYPTION_KEY_MISSING',
    `The database needs an encryption key that this process lacks (key id ${ids.join(', ')}). ` +
      'Put it into BRIDGE_ENCRYPTION_KEY, or into BRIDGE_ENCRYPTION_OLD_KEYS beside a newer one, and start again.',
  );
}

let nonces = Buffer.alloc(0);

/** Asking for random bytes costs as much as sealing a small value, so they are fetched in bulk. */
function nextNonce(): Buffer {
  if (nonces.length === 0) nonces = randomBytes(NONCE_BYTES * 512);
  const nonce = nonces.subarray(0, NONCE_BYTES);
  nonces = nonces.subarray(NONCE_BYTES);
  return nonce;
}

export function seal({ head, secret }: Key, bytes: Buffer): Buffer {
  const nonce = nextNonce();
  const cipher = createCipheriv(CIPHER, secret, nonce).setAAD(head);
  return Buffer.concat([head, nonce, cipher.update(bytes), cipher.final(), cipher.getAuthTag()]);
}

/** The key that writes, if there is one, and all that can read. */
export class Keyring {
  readonly current?: Key;
  private readonly keys: Map<string, Key>;

  constructor(current?: string, old: readonly string[] = []) {
    this.current = current === undefined ? undefined : keyOf(current);
    const all = [...old.map(keyOf), ...(this.current ? [this.current] : [])];
    this.keys = new Map(all.map((key) => [key.id, key]));
  }

  get ids(): string[] {
    return [...this.keys.keys()];
  }

  /** The start of a value cannot be checked against its tag, so it is only fit to be shown. */
  open(stored: Buffer, isWhole = true): Buffer {
    const body = HEAD_BYTES + NONCE_BYTES;
    if (stored[0] !== SEALED || stored.length < body + TAG_BYTES) throw damaged();
    const id = stored.toString('hex', 1, HEAD_BYTES);
    const key = this.keys.get(id);
    if (!key) throw keyMissing([id]);
    const decipher = createDecipheriv(CIPHER, key.secret, stored.subarray(HEAD_BYTES, body));
    if (!isWhole) return decipher.update(stored.subarray(body));
    decipher.setAAD(key.head).setAuthTag(stored.subarray(-TAG_BYTES));
    const bytes = decipher.update(stored.subarray(body, -TAG_BYTES));
    try {
      decipher.final();
    } catch {
      throw damaged();
    }
    return bytes;
  }
}

function damaged(): Failure {
  return new Failure(
    'STORED_VALUE_DAMAGED',
    'An encrypted value in Postgres was changed after it was written. `emdis-bridge rekey --check` names its row.',
  );
}
