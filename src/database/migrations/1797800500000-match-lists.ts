import type { MigrationInterface, QueryRunner } from 'typeorm';

export class MatchLists1797800500000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE match_search (
        patient text COLLATE "C" PRIMARY KEY,
        version integer NOT NULL DEFAULT 1,
        due_at timestamptz,
        progress bytea
      );
      CREATE INDEX match_search_due ON match_search (due_at) WHERE due_at IS NOT NULL;

      CREATE TABLE match_sent (
        patient text COLLATE "C" NOT NULL,
        partner text COLLATE "C" NOT NULL,
        key text COLLATE "C" NOT NULL,
        round integer NOT NULL,
        digest text NOT NULL,
        PRIMARY KEY (patient, partner, key)
      );
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE match_sent, match_search');
  }
}
