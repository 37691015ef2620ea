const CHEAP_MS = 250;
const LONGEST_REST_MS = 15_000;
const REST_FACTOR = 20;

/**
 * A reading whose cost grows with the registry. The routes that ask for it are open, so callers share one, and a slow
 * one is kept for many times as long as it took. After that the old value serves until the new one is there.
 */
export class Costly<Value> {
  private last?: { value: Value; validUntil: number; wasSlow: boolean };
  private reading?: Promise<Value>;

  constructor(private readonly read: () => Promise<Value>) {}

  /** The last value that was read, however old. */
  get known(): Value | undefined {
    return this.last?.value;
  }

  get(): Promise<Value> {
    const { last } = this;
    if (last?.wasSlow && performance.now() < last.validUntil) return Promise.resolve(last.value);
    this.reading ??= this.renew().finally(() => (this.reading = undefined));
    // An old value may stand in only while somebody keeps asking, or a page would show the state of yesterday.
    if (!last?.wasSlow || performance.now() > last.validUntil + LONGEST_REST_MS) return this.reading;
    this.reading.catch(() => undefined);
    return Promise.resolve(last.value);
  }

  private async renew(): Promise<Value> {
    const start = performance.now();
    const value = await this.read();
    const tookMs = performance.now() - start;
    this.last = {
      value,
      validUntil: start + Math.min(tookMs * REST_FACTOR, LONGEST_REST_MS),
      wasSlow: tookMs >= CHEAP_MS,
    };
    return value;
  }
}
