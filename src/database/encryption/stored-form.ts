import { isCode } from '../../common/codes';
import { errorCode } from '../../common/error-code';
import { Keyring, seal } from './keyring';

/** Everything that may hold personal details passes through here on its way into and out of Postgres. */

/** The first byte names the form, so that plain and encrypted values can live side by side. */
export const PLAIN = Buffer.from([0]);

let keyring = new Keyring();

/** Sets the keys of this process. */
export function useKeyring(keys: Keyring): void {
  keyring = keys;
}

export function keyringInUse(): Keyring {
  return keyring;
}

export function pack(bytes: Buffer): Buffer {
  return keyring.current ? seal(keyring.current, bytes) : Buffer.concat([PLAIN, bytes]);
}

export function unpack(stored: Buffer, isWhole = true): Buffer {
  return stored[0] === PLAIN[0] ? stored.subarray(1) : keyring.open(stored, isWhole);
}

export function packJson(value: unknown): Buffer {
  const text = JSON.stringify(value);
  if (keyring.current) return seal(keyring.current, Buffer.from(text));
  const stored = Buffer.allocUnsafe(Buffer.byteLength(text) + 1);
  stored[0] = 0;
  stored.write(text, 1);
  return stored;
}

export function unpackJson<T>(stored: Buffer): T {
  return JSON.parse(unpack(stored).toString()) as T;
}

/** A missing key is no damage: another replica may have it. */
export function isDamage(error: unknown): boolean {
  return isCode(errorCode(error), 'STORED_VALUE_DAMAGED') || (error as Error).name === 'SyntaxError';
}

/** Gives nothing for a damaged value. */
export function ifSound<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!isDamage(error)) throw error;
    return undefined;
  }
}

export const unpackIfSound = (stored: Buffer): Buffer | undefined => ifSound(() => unpack(stored));

export const unpackJsonIfSound = <T>(stored: Buffer): T | undefined => ifSound(() => unpackJson<T>(stored));

/** Postgres text takes no NUL, and an index entry has a size limit. The journal's content keeps the whole value. */
export function label(text: string | undefined): string | undefined {
  return text?.replaceAll('\0', ' ').slice(0, 200).toWellFormed();
}
