import type { MigrationInterface, QueryRunner } from 'typeorm';

const NAMES = ['ref_code', 'reference_message_id', 'patient', 'donor', 'source_id'];

export class Search1797803000000 implements MigrationInterface {
  /** Only finished entries are indexed by name: intake pays nothing, and each entry is indexed once. */
  async up(runner: QueryRunner): Promise<void> {
    for (const name of NAMES) {
      await runner.query(`CREATE INDEX journal_by_${name} ON journal (${name})
        WHERE state IN ('done', 'refused', 'discarded') AND ${name} IS NOT NULL`);
    }
    await runner.query('CREATE INDEX correlation_by_donor ON correlation (donor)');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`DROP INDEX correlation_by_donor, ${NAMES.map((name) => `journal_by_${name}`).join(', ')}`);
  }
}
