import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Inventory1797800000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE inventory_record (
        id text COLLATE "C" NOT NULL,
        kind text COLLATE "C" NOT NULL,
        pool text COLLATE "C" NOT NULL,
        snapshot_at timestamptz NOT NULL,
        imported_at timestamptz NOT NULL DEFAULT now(),
        record bytea NOT NULL,
        PRIMARY KEY (id, kind)
      );
      CREATE TABLE inventory_full (
        kind text COLLATE "C" NOT NULL,
        pool text COLLATE "C" NOT NULL,
        snapshot_at timestamptz NOT NULL,
        started_at timestamptz NOT NULL,
        PRIMARY KEY (kind, pool)
      );
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE inventory_full, inventory_record');
  }
}
