import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Promises1797810000000 implements MigrationInterface {
  /** The directory's rows may be encrypted, so they get their versions when they are read. */
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE INDEX journal_held_update ON journal (patient) WHERE state = 'held' AND type = 'PAT_UPD';
      CREATE INDEX correlation_open ON correlation (partner) WHERE state = 'open' AND requester = 'hub';
      INSERT INTO marker
        SELECT 'disproved ' || rule, 'true' FROM unnest('{as-is,strip-zeros}'::text[]) AS rule WHERE EXISTS (
          SELECT FROM directory JOIN inventory_record AS record ON record.id = alias AND record.kind = 'donor'
          WHERE directory.kind = 'donor' AND starts_with(alias, record.pool) AND record.pool <> ''
            AND directory.id <> owner || CASE rule WHEN 'as-is' THEN substr(alias, 5, 13)
              ELSE regexp_replace(substr(alias, 5, 13), '^0+(?=.)', '') END)
        ON CONFLICT DO NOTHING;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP INDEX correlation_open, journal_held_update');
  }
}
