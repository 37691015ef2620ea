import { Column, Entity, PrimaryColumn } from 'typeorm';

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
