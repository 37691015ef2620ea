import type { MigrationInterface, QueryRunner } from 'typeorm';

const appendOnly = (unless: string): string => `
  CREATE OR REPLACE FUNCTION audit_is_append_only() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
      IF ${unless} THEN RETURN NULL; END IF;
      RAISE EXCEPTION 'The audit trail is append-only.';
    END
  $$`;

export class Worklist1797820000000 implements MigrationInterface {
  /** A pair's row may be encrypted, so its `reserved_until` is `?` until the gateway has read it. */
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE correlation ADD closed_at timestamptz;
      UPDATE correlation SET closed_at = updated_at WHERE state <> 'open' AND detail->'imported' IS NULL;
      CREATE INDEX correlation_worklist ON correlation (id) WHERE state = 'open';
      CREATE INDEX correlation_opened ON correlation (created_at);
      CREATE INDEX correlation_closed ON correlation (closed_at) WHERE closed_at IS NOT NULL;

      CREATE INDEX journal_alert ON journal (id) WHERE type IN ('alert', 'alertUpdate');

      ALTER TABLE directory ADD reserved_until text COLLATE "C" DEFAULT '?';
      CREATE INDEX directory_reserved ON directory (reserved_until, owner, id)
        WHERE kind = 'pair' AND reserved_until IS NOT NULL;
      CREATE INDEX directory_patient ON directory (upper(id))
        WHERE kind IN ('hubPatient', 'partnerPatient', 'emdisPatient');

      CREATE TABLE traffic (
        day date NOT NULL,
        partner text NOT NULL,
        way text NOT NULL CHECK (way IN ('sent', 'heard')),
        count integer NOT NULL,
        latest timestamptz NOT NULL,
        PRIMARY KEY (partner, way, day)
      );
      INSERT INTO traffic SELECT (at AT TIME ZONE 'UTC')::date, partner, way, count(*), max(at) FROM (
        SELECT partner, 'sent' AS way, coalesce(finished_at, created_at) AS at FROM journal
        WHERE queue IN ('wmda', 'legacy') AND direction = 'outbound' AND state = 'done'
          AND type NOT IN ('patient', 'attachment')
        UNION ALL SELECT partner, 'heard', created_at FROM journal
        WHERE queue = 'translate' AND direction = 'inbound' AND (state <> 'pending' OR code IS NOT NULL)
          AND type NOT IN ('alert', 'alertUpdate', 'ping', 'matchList')) AS passed
      WHERE partner <> '' GROUP BY 1, 2, 3;

      ${appendOnly("TG_OP = 'DELETE' AND current_setting('emdis_bridge.audit_retention', true) = 'on'")};
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ${appendOnly('false')};
      DROP TABLE traffic;
      DROP INDEX directory_patient, journal_alert, correlation_opened, correlation_worklist;
      ALTER TABLE directory DROP reserved_until;
      ALTER TABLE correlation DROP closed_at;
    `);
  }
}
