import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Blockers1797830000000 implements MigrationInterface {
  /** Each batch asks what stops a lane and what a message cites, and must not go through all that waits. */
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE INDEX journal_blocker ON journal (lane) WHERE (state IN ('waiting', 'held')) IS TRUE AND code <> 'BEHIND';
      CREATE INDEX journal_far_behind ON journal (lane, id) WHERE (state IN ('waiting', 'held')) IS TRUE AND wait_key = 'far behind';
      CREATE INDEX journal_stopped_by_name ON journal ((CASE direction WHEN 'outbound' THEN ref_code ELSE reference_message_id END))
        WHERE (state IN ('waiting', 'held')) IS TRUE;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP INDEX journal_stopped_by_name, journal_far_behind, journal_blocker');
  }
}
