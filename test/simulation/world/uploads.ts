import { mkdirSync, readdirSync, readFileSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type * as OpenPgp from 'openpgp' with { 'resolution-mode': 'import' };
import { readInventory } from '../wire/inventory';

// eslint-disable-next-line @typescript-eslint/no-require-imports -- its types describe only the ES module
const { decrypt, generateKey, readMessage } = require('openpgp') as typeof OpenPgp;

/** The folder that gets the gateway's DIFF files, with a key that stands for WMDA's. */
export class Uploads {
  private constructor(
    readonly settings: { BRIDGE_UPLOAD_DIR: string } & Record<string, string>,
    private readonly key: OpenPgp.PrivateKey,
  ) {}

  static async open(home: string): Promise<Uploads> {
    const { publicKey, privateKey } = await generateKey({ userIDs: [{ name: 'Simulation' }], format: 'object' });
    const settings = {
      BRIDGE_UPLOAD_DIR: join(home, 'diff'),
      WMDA_UPLOAD_PUBLIC_KEY_FILE: join(home, 'wmda.asc'),
      BRIDGE_UPLOAD_INTERVAL_MS: '100',
      BRIDGE_UPLOAD_MAX_AGE_HOURS: '240',
    };
    mkdirSync(settings.BRIDGE_UPLOAD_DIR);
    writeFileSync(settings.WMDA_UPLOAD_PUBLIC_KEY_FILE, publicKey.armor());
    return new Uploads(settings, privateKey);
  }

  async collect(): Promise<ReturnType<typeof readInventory>> {
    const folder = this.settings.BRIDGE_UPLOAD_DIR;
    const records = [];
    for (const name of readdirSync(folder).filter((one) => one.endsWith('.gpg'))) {
      const message = await readMessage({ binaryMessage: new Uint8Array(readFileSync(join(folder, name))) });
      unlinkSync(join(folder, name));
      const { data } = await decrypt({ message, decryptionKeys: this.key, format: 'binary' });
      records.push(...readInventory(Buffer.from(data).toString()));
    }
    return records;
  }
}
