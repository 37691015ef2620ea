import { open, readdir, rename, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import { Failure } from '../../common/failure';
import { exists, ifMissing, ifModeIsFixed, makeSharedFolder, syncFolder } from '../../common/files';

const DIGITS = 10;
const MODE = 0o660;

/** A partner's `from_XX`, or the old ECS's `to_XX`. A file is written under a hidden name, its label, and then renamed to its number. */
export class FromFolder {
  private readonly hidden: string;

  /** A `prefix` gives a series of files its own numbers, as `d` does for documents. */
  constructor(
    readonly path: string,
    private readonly prefix = '',
  ) {
    this.hidden = `.${prefix}staged-`;
  }

  make(): Promise<void> {
    return makeSharedFolder(this.path);
  }

  exists(): Promise<boolean> {
    return exists(this.path);
  }

  sync(): Promise<void> {
    return syncFolder(this.path);
  }

  /** The first number from `number` on that no file in the folder has. */
  async freeNumber(number: number, extension?: string): Promise<number> {
    while (await exists(this.numbered(number, extension))) number += 1;
    return number;
  }

  /** Those of so many numbers from `first` on that no file in the folder has. */
  async freeNumbers(first: number, count: number): Promise<Set<number>> {
    const numbers = Array.from({ length: count }, (_, at) => first + at).filter((number) => number < 10 ** DIGITS);
    const taken = await Promise.all(numbers.map((number) => exists(this.numbered(number))));
    return new Set(numbers.filter((_, at) => !taken[at]));
  }

  /** Writes all the files to disk, or leaves none. */
  async stage(files: readonly { label: string; content: Buffer }[]): Promise<void> {
    const writes = files.map(({ label, content }) => this.write(this.staged(label), content));
    try {
      await Promise.all(writes);
      await this.sync();
    } catch (error) {
      await Promise.allSettled(writes);
      await Promise.allSettled(files.map(({ label }) => this.unstage(label)));
      throw error;
    }
  }

  isStaged(label: string): Promise<boolean> {
    return exists(this.staged(label));
  }

  async stagedLabels(): Promise<string[]> {
    const names = (await readdir(this.path).catch(ifMissing)) ?? [];
    return names.filter((name) => name.startsWith(this.hidden)).map((name) => name.slice(this.hidden.length));
  }

  async unstage(label: string): Promise<void> {
    await unlink(this.staged(label)).catch(ifMissing);
  }

  /** Shows a staged file to the hub. False means that the staged file is not there. */
  async publish(label: string, number: number, extension?: string): Promise<boolean> {
    const target = this.numbered(number, extension);
    if (await exists(target)) {
      throw new Failure(
        'SPOOL_NUMBER_TAKEN',
        `Another program wrote ${target}. Stop it; delivery goes on once that file is gone.`,
      );
    }
    return (await rename(this.staged(label), target).then(() => true, ifMissing)) ?? false;
  }

  private async write(path: string, content: Buffer): Promise<void> {
    const file = await open(path, 'wx', MODE);
    try {
      // The umask has cut the mode that was asked for.
      await file.chmod(MODE).catch(ifModeIsFixed);
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
  }

  private staged(label: string): string {
    return join(this.path, this.hidden + label);
  }

  private numbered(number: number, extension = 'msg'): string {
    const digits = String(number).padStart(DIGITS, '0');
    if (digits.length > DIGITS) {
      throw new Failure('SPOOL_NUMBER_TOO_LARGE', `The next number in ${this.path} has more than ten digits.`);
    }
    return join(this.path, `${this.prefix}${digits}.${extension}`);
  }
}
