import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openpgp } from '../../src/common/openpgp';
import { tempFolder } from '../support/cleanup';

/** A key pair that stands for WMDA's. */
export async function wmdaKey(options = {}) {
  const { generateKey, readPrivateKey, readMessage, decrypt } = openpgp();
  const { publicKey, privateKey } = await generateKey({ userIDs: [{ name: 'Test' }], format: 'armored', ...options });
  const decryptionKeys = await readPrivateKey({ armoredKey: privateKey });
  return {
    privateKey,
    file() {
      const path = join(tempFolder(), 'wmda.asc');
      writeFileSync(path, publicKey);
      return path;
    },
    async open(bytes: Buffer) {
      const message = await readMessage({ binaryMessage: new Uint8Array(bytes) });
      return Buffer.from((await decrypt({ message, decryptionKeys, format: 'binary' })).data).toString();
    },
  };
}

export function hasGnuPg(): boolean {
  try {
    return execFileSync('gpg', ['--version']).length > 0;
  } catch {
    return false;
  }
}

export function openWithGnuPg(privateKey: string, bytes: Buffer): string {
  const home = ['--homedir', tempFolder()];
  const gpg = (word: string, input: string | Buffer) =>
    execFileSync('gpg', [...home, '--batch', '--quiet', word], { input, stdio: 'pipe' }).toString();
  try {
    gpg('--import', privateKey);
    return gpg('--decrypt', bytes);
  } finally {
    execFileSync('gpgconf', [...home, '--kill', 'gpg-agent']);
  }
}
