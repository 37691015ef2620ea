import type { MigrationInterface, QueryRunner } from 'typeorm';

/** These tables hold numbers and digests. Every text is in the journal. */
export class Ecs1797807000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE ecs_sent (
        partner text NOT NULL,
        number bigint NOT NULL,
        entry_id bigint NOT NULL UNIQUE,
        part_bytes integer NOT NULL,
        parts integer NOT NULL,
        created_at timestamptz NOT NULL DEFAULT now(),
        acknowledged_at timestamptz,
        PRIMARY KEY (partner, number)
      );
      CREATE INDEX ecs_sent_open ON ecs_sent (partner, number) WHERE acknowledged_at IS NULL;

      CREATE TABLE ecs_counter (
        partner text NOT NULL,
        series text NOT NULL,
        received bigint NOT NULL,
        acks_owed integer NOT NULL DEFAULT 0,
        claimed bigint NOT NULL DEFAULT 0,
        claimed_at timestamptz,
        asked_at timestamptz,
        PRIMARY KEY (partner, series)
      );
      CREATE TABLE ecs_piece (
        partner text NOT NULL,
        series text NOT NULL,
        number bigint NOT NULL,
        parts integer NOT NULL,
        part integer NOT NULL,
        text_digest text NOT NULL,
        size integer NOT NULL,
        entry_id bigint,
        contested boolean NOT NULL DEFAULT false,
        PRIMARY KEY (partner, series, number, parts, part)
      );
      CREATE INDEX ecs_piece_waiting ON ecs_piece (partner, series, number) WHERE entry_id IS NOT NULL;
      CREATE TABLE ecs_body (
        partner text NOT NULL,
        digest text COLLATE "C" NOT NULL,
        series text NOT NULL,
        number bigint NOT NULL,
        parts integer NOT NULL,
        part integer NOT NULL,
        PRIMARY KEY (partner, digest)
      );

      CREATE TABLE ecs_chore (
        partner text NOT NULL,
        task text NOT NULL,
        series text NOT NULL,
        number bigint NOT NULL,
        part integer NOT NULL,
        due_at timestamptz,
        times integer NOT NULL DEFAULT 0,
        done_at timestamptz,
        PRIMARY KEY (partner, task, series, number, part)
      );
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE ecs_chore, ecs_body, ecs_piece, ecs_counter, ecs_sent');
  }
}
