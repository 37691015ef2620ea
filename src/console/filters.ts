import { z } from 'zod';
import { check } from '../api/http/checked';
import type { MessageSearch, Page } from '../api/search/search';
import { DAY_MS } from '../common/durations';
import { choice } from '../config/scalars';
import { STATES } from '../journal/states';

export const PAGE_SIZE = 25;
const ID_KINDS = ['refCode', 'referenceMessageId', 'patient', 'donor'];

const text = z.string('Give it once.').regex(/^[^\0]{1,200}$/, 'Give up to 200 characters.');
const day = z.iso.date('Give a day, such as 2027-01-31.');
const schema = z
  .object({
    ...{ q: text, refCode: text, partner: text, type: text, code: text, from: day, to: day },
    state: choice([...STATES, 'in doubt']),
    before: z.string('Give it once.').regex(/^\d{1,18}$/, 'Follow the link to the older page.'),
  })
  .partial();

export type Filters = z.infer<typeof schema>;

/** A form sends its empty fields too, and a pasted id often has spaces around it. */
export function readFilters(query: Record<string, unknown>): Filters {
  const trimmed = Object.entries(query).map(([name, value]) => [
    name,
    typeof value === 'string' ? value.trim() : value,
  ]);
  return check(schema, Object.fromEntries(trimmed.filter(([, value]) => value !== '')));
}

/** The form's last day is included, as people expect. */
export function narrowing({ state, partner, type, code, from, to, before }: Filters): MessageSearch {
  return {
    ...{ partner, type, code, before, limit: PAGE_SIZE },
    ...(state === 'in doubt' ? { inDoubt: true } : { state }),
    from: from ? new Date(from) : undefined,
    to: to ? new Date(Date.parse(to) + DAY_MS) : undefined,
  };
}

/** One search for each kind of id that the text could be, so that each can use its index. */
export function readings(id: string | undefined): object[] {
  return id ? ID_KINDS.map((kind) => ({ [kind]: id })) : [{}];
}

/** Pages that start at the same `before`, as one. */
export function merged<Item extends { id: string }>(pages: Page<Item>[], limit = PAGE_SIZE): Page<Item> {
  const all = [...new Map(pages.flatMap(({ items }) => items.map((item) => [item.id, item] as const))).values()];
  const items = all.sort((a, b) => Number(b.id) - Number(a.id)).slice(0, limit);
  const more = all.length > limit || pages.some(({ next }) => next);
  return { items, next: more ? (items.at(-1)?.id ?? null) : null };
}

export const idsOf = (items: readonly { id: string }[]): string[] => items.map(({ id }) => id);
