import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Blockers1797830000000 implements MigrationInterface {
  /** Each batch asks what stops a lane, and must not go through all that waits behind it. */
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE INDEX journal_blocker ON journal (lane) WHERE state IN ('waiting', 'held') AND code <> 'BEHIND';
      CREATE INDEX journal_far_behind ON journal (lane, id) WHERE state IN ('waiting', 'held') AND wait_key = 'far behind';
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP INDEX journal_far_behind, journal_blocker');
  }
}
