import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Upload1797801000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query("CREATE INDEX journal_donor_changes ON journal (donor, id) WHERE queue = 'upload'");
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP INDEX journal_donor_changes');
  }
}
