import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Attachments1797758000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE attachment (
        id text COLLATE "C" PRIMARY KEY,
        position bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
        entry_id bigint NOT NULL,
        direction text NOT NULL,
        partner text NOT NULL,
        ref_code text COLLATE "C",
        size integer NOT NULL,
        detail bytea NOT NULL,
        content bytea NOT NULL,
        created_at timestamptz NOT NULL DEFAULT now()
      );
      CREATE INDEX attachment_ref_code ON attachment (ref_code, position);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE attachment');
  }
}
