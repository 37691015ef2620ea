import type { ResultPage } from '../match-connect/search';

const FRESH_MS = 5000;

/** Lets WMDA make a list's next page while the gateway translates this one. It holds one page, for a short time. */
export class ReadAhead {
  private next?: { key: string; at: number; page: Promise<ResultPage> };

  begin(key: string, page: Promise<ResultPage>): void {
    // A failure is for the step that takes the page, and there may be none.
    page.catch(() => undefined);
    this.next = { key, at: performance.now(), page };
  }

  take(key: string): Promise<ResultPage> | undefined {
    const { next } = this;
    if (next?.key !== key) return undefined;
    this.next = undefined;
    return performance.now() - next.at < FRESH_MS ? next.page : undefined;
  }

  /** Whether it holds a page that another list is about to take. */
  get busy(): boolean {
    return this.next !== undefined && performance.now() - this.next.at < FRESH_MS;
  }
}
