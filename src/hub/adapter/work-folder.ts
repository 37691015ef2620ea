import { chmod, mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { ifModeIsFixed, makeSharedFolder } from '../../common/files';
import type { Settings } from '../../config/settings';
import { spoolRoot } from '../../config/settings/hub';

/** Where a partner's message lies while the command runs. Each run has its own folder, as an earlier one may outlive a crash. */
export class WorkFolder {
  readonly path: string;

  constructor(settings: Settings, hubCode: string) {
    this.path = resolve(spoolRoot(settings, 'from') ?? settings.BRIDGE_DATA_DIR, '.adapter', hubCode);
  }

  async leftovers(): Promise<string[]> {
    await makeSharedFolder(this.path);
    return (await readdir(this.path)).map((name) => join(this.path, name));
  }

  remove(run: string): Promise<void> {
    return rm(run, { recursive: true, force: true });
  }

  async withFile(number: number, content: Buffer, use: (file: string) => Promise<void>): Promise<void> {
    const run = await mkdtemp(join(this.path, 'run-'));
    try {
      const file = join(run, `${String(number).padStart(10, '0')}.msg`);
      await writeFile(file, content);
      await chmod(file, 0o660).catch(ifModeIsFixed);
      await chmod(run, 0o770).catch(ifModeIsFixed);
      await use(file);
    } finally {
      // The hub may have the message by now, so this must not fail the delivery. The next recovery tries again.
      await this.remove(run).catch(() => undefined);
    }
  }
}
