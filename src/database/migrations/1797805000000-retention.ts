import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Retention1797805000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE INDEX journal_kept ON journal ((coalesce(finished_at, created_at)), id)
        WHERE content IS NOT NULL AND state IN ('done', 'refused', 'discarded');
      CREATE INDEX attachment_entry ON attachment (entry_id);
      CREATE INDEX intake_age ON intake (created_at) WHERE NOT starts_with(key, 'spool ');
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP INDEX intake_age, attachment_entry, journal_kept');
  }
}
