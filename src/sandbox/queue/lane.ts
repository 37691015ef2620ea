const PAGE_SPAN = 512;

interface Page<T> {
  number: number;
  items: T[];
  listing?: string;
}

/** Searches from the end, where nearly everything new belongs. */
function insertInOrder<T extends { number: number }>(list: T[], item: T): void {
  list.splice(list.findLastIndex(({ number }) => number < item.number) + 1, 0, item);
}

/** Items in the order of their numbers. They lie in pages, so that no call has to walk a long queue. */
export class Lane<T extends { number: number }> {
  size = 0;
  private readonly pages: Page<T>[] = [];
  private readonly pagesByNumber = new Map<number, Page<T>>();

  add(item: T): void {
    const number = Math.floor(item.number / PAGE_SPAN);
    let page = this.pagesByNumber.get(number);
    if (!page) {
      page = { number, items: [] };
      this.pagesByNumber.set(number, page);
      insertInOrder(this.pages, page);
    }
    insertInOrder(page.items, item);
    page.listing = undefined;
    this.size++;
  }

  remove(item: T): void {
    const page = this.pagesByNumber.get(Math.floor(item.number / PAGE_SPAN));
    const at = page?.items.indexOf(item) ?? -1;
    if (!page || at < 0) return;
    page.items.splice(at, 1);
    page.listing = undefined;
    this.size--;
    if (page.items.length > 0) return;
    this.pagesByNumber.delete(page.number);
    this.pages.splice(this.pages.indexOf(page), 1);
  }

  first(limit: number): T[] {
    const found: T[] = [];
    for (const { items } of this.pages) {
      if (found.length >= limit) break;
      found.push(...items.slice(0, limit - found.length));
    }
    return found;
  }

  /** Every number, as a JSON array. Only the pages that changed are written anew. */
  listing(): string {
    return `[${this.pages.map((page) => (page.listing ??= page.items.map(({ number }) => number).join())).join()}]`;
  }
}
