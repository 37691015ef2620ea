import type { Head } from '../offer-queries';

const PAGE_BYTES = 4 * 1024 * 1024;

/** Merges the partners' queues and keeps each one's order. It takes at least one message, however large. */
export function oldestFirst(queues: readonly Head[][], limit: number): Head[] {
  const left = queues.map((queue) => [...queue]);
  const page: Head[] = [];
  for (let bytes = 0; page.length < limit && bytes < PAGE_BYTES;) {
    const [oldest] = left.filter(({ length }) => length > 0).sort(([a], [b]) => Number(a?.id) - Number(b?.id));
    const head = oldest?.shift();
    if (!head) break;
    page.push(head);
    bytes += head.size;
  }
  return page;
}
