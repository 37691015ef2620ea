import type { DataSource } from 'typeorm';
import { AuditLine } from '../../journal/entities';
import { findPage, type Page, type Paging } from '../search/search';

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

const lists = (list: string, parameter: string): string =>
  `subject @> jsonb_build_object('${list}', jsonb_build_array(CAST(:${parameter} AS text)))`;

/** The trail holds no patient id, so a patient is found through the rows that still name them. */
const OF_PATIENT = `(subject->'messages' ?| ARRAY(SELECT id::text FROM journal WHERE patient = :patient)
  OR subject->'correlations' ?| ARRAY(SELECT id::text FROM correlation WHERE patient = :patient)
  OR subject->'attachments' ?| ARRAY(
    SELECT attachment.id::text FROM attachment JOIN journal ON journal.id = entry_id WHERE journal.patient = :patient))`;

const CONDITIONS: Record<Exclude<keyof AuditSearch, 'limit'>, string> = {
  name: 'found.name = :name',
  role: 'found.role = :role',
  action: "(found.action = :action OR starts_with(found.action, :action || '.'))",
  message: lists('messages', 'message'),
  correlation: lists('correlations', 'correlation'),
  attachment: lists('attachments', 'attachment'),
  patient: OF_PATIENT,
  from: 'found.at >= :from',
  to: 'found.at < :to',
  before: 'found.id < :before',
};

export function searchAudit(source: DataSource, search: AuditSearch): Promise<Page<AuditLine>> {
  return findPage(source.manager.createQueryBuilder(AuditLine, 'found'), CONDITIONS, search);
}
