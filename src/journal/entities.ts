import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Caller, Subject } from './audit';
import type { NewEntry, Queue } from './journal';
import type { State } from './states';

/** A journal entry as the API shows it. `content` and `context` are not mapped, so no search can return them. */
@Entity('journal')
export class JournalEntry {
  @PrimaryColumn('bigint') id!: string;
  @Column('text') state!: State;
  @Column('text') queue!: Queue;
  @Column('text') direction!: NewEntry['direction'];
  @Column('bigint', { name: 'source_id', nullable: true }) sourceId!: string | null;
  @Column('text') type!: string;
  @Column('text') partner!: string;
  @Column('text', { nullable: true }) patient!: string | null;
  @Column('text', { nullable: true }) donor!: string | null;
  @Column('text', { name: 'ref_code', nullable: true }) refCode!: string | null;
  @Column('text', { name: 'reference_message_id', nullable: true }) referenceMessageId!: string | null;
  @Column('text', { nullable: true }) code!: string | null;
  @Column('text', { nullable: true }) cause!: string | null;
  @Column('text', { name: 'wait_key', nullable: true }) waitKey!: string | null;
  @Column('timestamptz', { name: 'wait_until', nullable: true }) waitUntil!: Date | null;
  @Column('json', { nullable: true }) account!: object | null;
  @Column('integer') attempts!: number;
  @Column('boolean', { name: 'in_doubt' }) inDoubt!: boolean;
  @Column('timestamptz', { name: 'retry_at', nullable: true }) retryAt!: Date | null;
  @Column('timestamptz', { name: 'created_at' }) createdAt!: Date;
  @Column('timestamptz', { name: 'finished_at', nullable: true }) finishedAt!: Date | null;
}

/** A request under both its names, as the API shows it. What only the translation needs is not mapped. */
@Entity('correlation')
export class CorrelationRow {
  @PrimaryColumn('bigint') id!: string;
  @Column('text', { name: 'ref_code' }) refCode!: string;
  /** Null until Match-Connect has accepted the hub's request. */
  @Column('text', { name: 'reference_message_id', nullable: true }) referenceMessageId!: string | null;
  @Column('text') partner!: string;
  @Column('text') requester!: 'hub' | 'partner';
  @Column('text') kind!: string;
  @Column('text') patient!: string;
  @Column('text') donor!: string;
  @Column('text') state!: string;
  @Column('boolean', { name: 'in_doubt' }) inDoubt!: boolean;
  @Column('timestamptz', { name: 'created_at' }) createdAt!: Date;
  @Column('timestamptz', { name: 'updated_at' }) updatedAt!: Date;
}

/** A line of the audit trail. */
@Entity('audit')
export class AuditLine {
  @PrimaryColumn('bigint') id!: string;
  @Column('timestamptz') at!: Date;
  @Column('text') name!: string;
  @Column('text') role!: Caller['role'];
  @Column('text') action!: string;
  @Column('jsonb') subject!: Subject;
}

/** A stored file, without its bytes. */
@Entity('attachment')
export class AttachmentRow {
  @PrimaryColumn('text') id!: string;
  @Column('bigint') position!: string;
  @Column('bigint', { name: 'entry_id' }) messageId!: string;
  @Column('text') direction!: NewEntry['direction'];
  @Column('text') partner!: string;
  @Column('text', { name: 'ref_code', nullable: true }) refCode?: string;
  @Column('integer') size!: number;
  /** Its name and description, in their stored form. */
  @Column('bytea') detail!: Buffer;
  @Column('timestamptz', { name: 'created_at' }) createdAt!: Date;
}

export const ENTITIES = [JournalEntry, CorrelationRow, AuditLine, AttachmentRow];
