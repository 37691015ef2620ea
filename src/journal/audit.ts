import { userInfo } from 'node:os';
import type { Role } from '../config/settings/tokens';
import type { Sql } from '../database/database';

export interface Caller {
  name: string;
  role: Role;
}

/**
 * What was seen or touched, by the gateway's own ids: `messages` (journal entries), `correlations`, `attachments`.
 * The trail can never be changed, so nothing goes in that an erasure would have to take out: no content, no patient
 * id, no text that a person typed. Of a search, give the names of its filters and the ids that it showed.
 */
export type Subject = Record<string, string | number | boolean | readonly string[] | undefined>;

const ID_LISTS: Record<string, string> = {
  message: 'messages',
  correlation: 'correlations',
  attachment: 'attachments',
};

/** Ids of a kind always stand in one list, so that one filter finds both a search and a single view. */
function uniform(subject: Subject): Subject {
  const stored: Subject = {};
  for (const [key, value] of Object.entries(subject)) {
    const list = ID_LISTS[key.replace(/(Id)?s?$/, '')];
    if (!list || !(typeof value === 'string' || Array.isArray(value))) stored[key] = value;
    else stored[list] = [...new Set([stored[list] ?? [], value].flat().map(String))];
  }
  return stored;
}

/** `action` is `<thing>.<verb>`, such as `message.show`. Pass a transaction to commit it with the action itself. */
export async function appendAudit(sql: Sql, caller: Caller, action: string, subject: Subject = {}): Promise<void> {
  await sql.query('INSERT INTO audit (name, role, action, subject) VALUES ($1, $2, $3, $4)', [
    caller.name,
    caller.role,
    action,
    JSON.stringify(uniform(subject)),
  ]);
}

/** Whoever runs a command straight on the database. No token's name holds a colon. */
export function shellCaller(): Caller {
  try {
    return { name: `shell:${userInfo().username}`, role: 'operator' };
  } catch {
    // A container may run under a user id that has no name.
    return { name: `shell:${process.getuid?.()}`, role: 'operator' };
  }
}
