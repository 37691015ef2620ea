import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Audit1797802000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE audit (
        id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        at timestamptz NOT NULL DEFAULT now(),
        name text NOT NULL,
        role text NOT NULL,
        action text NOT NULL,
        subject jsonb NOT NULL
      );
      CREATE INDEX audit_at ON audit (at);
      CREATE INDEX audit_name ON audit (name, id);
      CREATE INDEX audit_action ON audit (action, id);
      CREATE INDEX audit_subject ON audit USING gin (subject jsonb_path_ops);

      CREATE FUNCTION audit_is_append_only() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN RAISE EXCEPTION 'The audit trail is append-only.'; END
      $$;
      CREATE TRIGGER audit_is_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON audit
        FOR EACH STATEMENT EXECUTE FUNCTION audit_is_append_only();
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE audit; DROP FUNCTION audit_is_append_only');
  }
}
