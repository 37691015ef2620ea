import type { PipeTransform } from '@nestjs/common';
import { z } from 'zod';
import { check } from '../api/http/checked';
import { KINDS, NETWORKS, REQUEST_STATES, SIDES } from '../api/search/queries';
import type { CorrelationSearch, MessageSearch, Page } from '../api/search/search';
import { DAY_MS } from '../common/durations';
import { Failure } from '../common/failure';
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
export function readQuery<Output>(shape: z.ZodType<Output>, query: Record<string, unknown>): Output {
  const trimmed = Object.entries(query).map(([name, value]) => [
    name,
    typeof value === 'string' ? value.trim() : value,
  ]);
  return check(shape, Object.fromEntries(trimmed.filter(([, value]) => value !== '')));
}

export const readFilters = (query: Record<string, unknown>): Filters => readQuery(schema, query);

const { before } = schema.shape;
const partner = text.toUpperCase();
const ticked = choice(['true', 'false']);

export const worklistFilters = z
  .object({
    ...{ partner, before, urgent: ticked, overdue: ticked },
    state: choice([...REQUEST_STATES, 'all']),
    kind: choice(KINDS),
    network: choice(NETWORKS),
    requester: choice(SIDES),
  })
  .partial();
export const reservationFilters = z.object({ partner, before, expiring: ticked }).partial();
export const patientQuery = z.object({ id: text, before });

export type WorklistFilters = z.infer<typeof worklistFilters>;
export type ReservationFilters = z.infer<typeof reservationFilters>;

export const isTicked = (given: string | undefined): boolean | undefined => (given ? given === 'true' : undefined);

/** The worklist has the open requests, unless another state is asked for. */
export function worklistSearch({ state = 'open', urgent, overdue, ...rest }: WorklistFilters): CorrelationSearch {
  return {
    ...rest,
    state: state === 'all' ? undefined : state,
    urgent: isTicked(urgent),
    overdue: isTicked(overdue),
    limit: PAGE_SIZE,
  };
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
export function readings(id: string | undefined, patients: readonly string[]): object[] {
  if (!id) return [{}];
  const inOtherCase = [...patients.map((patient) => ({ patient })), { refCode: id.toUpperCase() }];
  return [
    ...ID_KINDS.map((kind) => ({ [kind]: id })),
    ...inOtherCase.filter((one) => !Object.values(one).includes(id)),
  ];
}

/** Pages that start at the same `before`, as one. */
export function merged<Item extends { id: string }>(pages: Page<Item>[], limit = PAGE_SIZE): Page<Item> {
  const all = [...new Map(pages.flatMap(({ items }) => items.map((item) => [item.id, item] as const))).values()];
  const items = all.sort((a, b) => Number(b.id) - Number(a.id)).slice(0, limit);
  const more = all.length > limit || pages.some(({ next }) => next);
  return { items, next: more ? (items.at(-1)?.id ?? null) : null };
}

/** The id of a message or a request, in a page's address. */
export const pageNumber: PipeTransform<string, string> = {
  transform(id) {
    if (/^[1-9]\d{0,17}$/.test(id)) return id;
    throw new Failure('NOT_FOUND', 'There is no such page.');
  },
};
