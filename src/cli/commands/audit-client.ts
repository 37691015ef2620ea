import { z } from 'zod';
import { call } from './messages-client';

export interface AuditOptions {
  url?: string;
  all?: boolean;
  json?: boolean;
  /** The rest are the route's parameters. */
  before?: string;
}

const line = z.object({
  id: z.string(),
  at: z.string(),
  name: z.string(),
  role: z.string(),
  action: z.string(),
  subject: z.record(z.string(), z.unknown()),
});
const page = z.object({ items: z.array(line), next: z.string().nullable() });

function inWords({ id, at, name, role, action, subject }: z.output<typeof line>): string {
  const details = Object.entries(subject).map(([key, value]) => `${key}=${String(value)}`);
  return [id, at, `${name} (${role})`, action, ...details].join('  ');
}

export async function printAudit({ url, all, json, ...filters }: AuditOptions): Promise<void> {
  const query = new URLSearchParams({ ...(all && { limit: '1000' }), ...filters });
  for (;;) {
    const { items, next } = await call({ url }, `audit?${query.toString()}`, page);
    for (const item of items) console.log(json ? JSON.stringify(item) : inWords(item));
    if (items.length === 0) console.error('No line of the audit trail fits.');
    if (!next) return;
    if (!all) return console.error(`There is more: add --before ${next}, or --all.`);
    query.set('before', next);
  }
}
