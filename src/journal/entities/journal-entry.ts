import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { NewEntry, Queue, State } from '../journal';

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
