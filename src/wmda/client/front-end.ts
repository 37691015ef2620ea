import { asFault } from './fault';

/** A front end that has just been failing may have answered the last call too, although it works again now. */
const RECENT_MS = 2000;

/** Tells whether a 404 is WMDA's own answer, or that of a front end which has lost WMDA behind it. */
export class FrontEnd {
  private failedAt = -Infinity;
  private asking?: Promise<void>;

  /** `poll` is a call that changes nothing and always has an answer. */
  constructor(private readonly poll: () => Promise<unknown>) {}

  async isFailing(): Promise<boolean> {
    await (this.asking ??= this.ask().finally(() => (this.asking = undefined)));
    return performance.now() - this.failedAt < RECENT_MS;
  }

  private async ask(): Promise<void> {
    await this.poll().catch((error: unknown) => {
      asFault(error);
      this.failedAt = performance.now();
    });
  }
}
