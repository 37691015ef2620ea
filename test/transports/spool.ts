import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Driver, Handed } from './driver';

export const spool: Driver = {
  name: 'spool',
  trouble: 'SPOOL_UNWRITABLE',
  midDelivery: { when: 'after', rename: '\\.staged-' },
  repeats: false,
  open(partner, firstNumber, home) {
    const folder = join(home, `from_${partner}`);
    const isFolder = () => existsSync(folder) && statSync(folder).isDirectory();
    const handed: Handed[] = [];
    return {
      mapping: `transport: spool\nfirstSpoolNumber: ${firstNumber}\n`,
      env: { BRIDGE_SPOOL_FROM_DIR: home },
      collect() {
        const names = isFolder() ? readdirSync(folder).filter((name) => /^\d{10}\.msg$/.test(name)) : [];
        for (const name of names.sort()) {
          handed.push({ number: parseInt(name, 10), bytes: readFileSync(join(folder, name)) });
          rmSync(join(folder, name));
        }
        return handed;
      },
      fail() {
        // Permissions do not stop root, but a file in the folder's place does.
        rmSync(folder, { recursive: true, force: true });
        writeFileSync(folder, '');
      },
      mend() {
        if (!isFolder()) rmSync(folder, { force: true });
      },
    };
  },
};
