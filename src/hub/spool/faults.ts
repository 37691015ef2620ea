import { Failure, type FailureSummary, summarise } from '../../common/failure';
import { spoolFailure } from '../../common/files';

const WORDING = {
  SPOOL_UNREADABLE: (folder: string) => `${folder}, or a file from it, cannot be read`,
  SPOOL_UNREMOVABLE: (folder: string) => `A file from ${folder} is stored but cannot be removed`,
};

/** What the file system refuses at present in one partner's folders. One file's fault does not stop the others. */
export class Faults {
  private readonly current = new Map<string, FailureSummary>();

  constructor(private readonly folder: string) {}

  get first(): FailureSummary | undefined {
    return this.current.values().next().value;
  }

  /** Gives `undefined` if the work fails, and keeps the fault until work under the same key succeeds. */
  async attempt<T>(key: string, code: keyof typeof WORDING, work: () => Promise<T>): Promise<T | undefined> {
    try {
      const result = await work();
      this.current.delete(key);
      return result;
    } catch (error) {
      const failure =
        error instanceof Failure && error.code === 'SPOOL_MARK_MISSING'
          ? error
          : spoolFailure(error, code, WORDING[code](this.folder));
      this.current.set(key, summarise(failure));
      return undefined;
    }
  }

  has(key: string): boolean {
    return this.current.has(key);
  }

  clear(key: string): void {
    this.current.delete(key);
  }
}
