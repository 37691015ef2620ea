type Close = () => Promise<unknown>;

/** Closes things in the reverse order of their opening, and all of them even if one fails. */
export class Closers {
  private readonly pending: Close[] = [];

  add(close: Close): void {
    this.pending.push(close);
  }

  async close(): Promise<void> {
    const close = this.pending.pop();
    if (!close) return;
    try {
      await close();
    } finally {
      await this.close();
    }
  }
}
