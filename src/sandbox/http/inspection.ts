import { z } from 'zod';
import type { Fault } from '../faults/faults';
import { checked } from '../refusal';
import { ion, ionOrDigits, wmdaId } from '../rules/scalars';
import type { Controls } from '../sandbox';

const index = z.coerce.number().int().min(0);
const page = z.strictObject({ offset: index.default(0), limit: index.default(1000) });
const ionInQuery = ionOrDigits.transform(Number);
const envQuery = z.strictObject({ ion: ionInQuery });
const unreadQuery = z.strictObject({ ion: ionInQuery.optional(), path: z.string().optional() });
const sending = z.strictObject({ from: ion, path: z.string(), body: z.unknown() });
const injection = z.strictObject({
  to: ion,
  path: z.string().min(1),
  originalMessage: z.unknown(),
  meta: z.record(z.string(), z.unknown()).optional(),
});
const changes = z.record(z.string(), z.unknown());
const addition = z.strictObject({ ion, changes: changes.optional() });
const change = z.strictObject({ id: z.string(), changes });
const erasure = z.strictObject({ wmdaId });

function adding(add: 'addDonor' | 'addCord'): (sandbox: Controls, input: unknown) => unknown {
  return ({ pool }, input) => {
    const { ion, changes } = checked(addition, input);
    return pool[add](ion, changes);
  };
}

function paged(all: readonly unknown[], query: unknown): unknown {
  const { offset, limit } = checked(page, query);
  return { total: all.length, items: all.slice(offset, offset + limit) };
}

/** The routes below /sandbox/. The input is the query of a GET, or the body of a POST. */
export const INSPECTION: [
  method: 'GET' | 'POST' | 'DELETE',
  path: string,
  run: (sandbox: Controls, input: unknown) => unknown,
][] = [
  ['GET', 'env', (sandbox, query) => sandbox.env(checked(envQuery, query).ion)],
  ['GET', 'posted', (sandbox, query) => paged(sandbox.posted, query)],
  ['GET', 'patients', (sandbox, query) => paged(sandbox.patients, query)],
  ['GET', 'searches', (sandbox, query) => paged(sandbox.searches, query)],
  [
    'GET',
    'uploads',
    ({ uploads }, query) =>
      paged(
        uploads.map((each) => ({ ...each, content: each.content.toString('base64') })),
        query,
      ),
  ],
  ['GET', 'donors', ({ pool }, query) => paged(pool.donors(), query)],
  ['GET', 'cords', ({ pool }, query) => paged(pool.cords(), query)],
  ['POST', 'donors', adding('addDonor')],
  ['POST', 'cords', adding('addCord')],
  [
    'POST',
    'change',
    ({ pool }, input) => {
      const { id, changes } = checked(change, input);
      return pool.change(id, changes);
    },
  ],
  [
    'POST',
    'erase',
    (sandbox, input) => {
      sandbox.erasePatient(checked(erasure, input).wmdaId);
      return {};
    },
  ],
  [
    'GET',
    'unread',
    (sandbox, query) => {
      const { ion, path } = checked(unreadQuery, query);
      return { unread: sandbox.unread(ion, path) };
    },
  ],
  ['GET', 'faults', ({ faults }) => ({ items: faults.list() })],
  [
    'POST',
    'faults',
    ({ faults }, input) => {
      faults.add(input as Fault);
      return { items: faults.list() };
    },
  ],
  [
    'DELETE',
    'faults',
    ({ faults }) => {
      faults.clear();
      return { items: faults.list() };
    },
  ],
  [
    'POST',
    'send',
    (sandbox, input) => {
      const { from, path, body } = checked(sending, input);
      return sandbox.send(from, path, body);
    },
  ],
  [
    'POST',
    'inject',
    (sandbox, input) => {
      const { to, path, originalMessage, meta } = checked(injection, input);
      return sandbox.inject(to, path, originalMessage, meta);
    },
  ],
];
