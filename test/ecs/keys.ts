import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type * as OpenPgp from 'openpgp' with { 'resolution-mode': 'import' };
import { tempFolder } from '../support/cleanup';

// eslint-disable-next-line @typescript-eslint/no-require-imports -- its types are for `import` alone
export const pgp = require('openpgp') as typeof OpenPgp;

export interface TestKey {
  address: string;
  privateKey: OpenPgp.PrivateKey;
  publicKey: OpenPgp.PublicKey;
  privateFile: string;
  publicFile: string;
}

interface KeyOptions {
  passphrase?: string;
  date?: Date;
  keyExpirationTime?: number;
  config?: OpenPgp.PartialConfig;
}

/** A version 4 Curve25519 key, as GnuPG 2.2 makes them, and its two files. */
export async function makeKey(address: string, options: KeyOptions = {}): Promise<TestKey> {
  const date = new Date(Date.now() - 86_400_000);
  const userIDs = [{ name: 'ECS', email: address }];
  const { privateKey, publicKey } = await pgp.generateKey({ userIDs, date, ...options, format: 'object' });
  const folder = tempFolder();
  const [privateFile, publicFile] = [join(folder, 'private.asc'), join(folder, 'public.asc')];
  writeFileSync(privateFile, privateKey.armor());
  writeFileSync(publicFile, publicKey.armor());
  return { address, privateKey, publicKey, privateFile, publicFile };
}
