import type { Caller, Subject } from '../../journal/audit';
import type { Sql } from '../../database/database';
import type { Page, Paging } from '../search/search';

export interface AuditLine extends Caller {
  id: string;
  at: Date;
  action: string;
  subject: Subject;
}

export interface AuditSearch extends Paging {
  name?: string;
  role?: string;
  action?: string;
  message?: string;
  correlation?: string;
  attachment?: string;
  patient?: string;
  from?: Date;
  to?: Date;
}

const lists = (list: string): string => `subject @> jsonb_build_object('${list}', jsonb_build_array($#::text))`;

/** The trail holds no patient id, so a patient is found through the rows that still name them. */
const OF_PATIENT = `subject->'messages' ?| ARRAY(SELECT id::text FROM journal WHERE patient = $#)
  OR subject->'correlations' ?| ARRAY(SELECT id::text FROM correlation WHERE patient = $#)
  OR subject->'attachments' ?| ARRAY(
    SELECT attachment.id::text FROM attachment JOIN journal ON journal.id = entry_id WHERE journal.patient = $#)`;

const CONDITIONS: Record<Exclude<keyof AuditSearch, 'limit'>, string> = {
  name: 'name = $#',
  role: 'role = $#',
  action: "action = $# OR starts_with(action, $# || '.')",
  message: lists('messages'),
  correlation: lists('correlations'),
  attachment: lists('attachments'),
  patient: OF_PATIENT,
  from: 'at >= $#',
  to: 'at < $#',
  before: 'id < $#',
};

/** Newest first. */
export async function searchAudit(sql: Sql, search: AuditSearch): Promise<Page<AuditLine>> {
  const { limit } = search;
  const used = (Object.keys(CONDITIONS) as (keyof typeof CONDITIONS)[]).filter((key) => search[key] !== undefined);
  const where = used.map((key, at) => `AND (${CONDITIONS[key].replaceAll('#', String(at + 2))})`);
  const found = await sql.query<AuditLine>(
    `SELECT id, at, name, role, action, subject FROM audit WHERE true ${where.join(' ')} ORDER BY id DESC LIMIT $1`,
    [limit + 1, ...used.map((key) => search[key])],
  );
  return { items: found.slice(0, limit), next: found.length > limit ? (found[limit - 1]?.id ?? null) : null };
}
