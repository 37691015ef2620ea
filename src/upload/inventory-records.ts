import type { InventoryRecord, RecordKind } from '../inventory-xml/record';
import type { Sql } from '../database/database';
import { unpackJsonIfSound } from '../database/encryption/stored-form';

export interface StoredRecord {
  /** The GRID, or the cord unit's id. A donor of schema 2.1 who has no GRID goes by ID. */
  id: string;
  /** As imported. One that a DIFF deleted has STATUS DE, and may have little else. */
  record: InventoryRecord;
  importedAt: Date;
  /** SNAPSHOT_TIME, else CREATION_TIME, and never later than the import. The start of 1970 if the file has neither. */
  snapshotAt: Date;
  /** False once a later FULL inventory of its pool has been imported without it. WMDA then no longer lists it. */
  listed: boolean;
}

/** The latest imported record for each of these GRIDs or cord ids that has one. A damaged one counts as none. */
export async function inventoryRecords(sql: Sql, kind: RecordKind, ids: readonly string[]): Promise<StoredRecord[]> {
  const found = await sql.query<Omit<StoredRecord, 'record'> & { record: Buffer }>(
    `SELECT id, record, imported_at AS "importedAt", snapshot_at AS "snapshotAt", NOT EXISTS (
       SELECT FROM inventory_full AS later WHERE later.kind = stored.kind AND later.pool = stored.pool
         AND (later.snapshot_at, later.started_at) > (stored.snapshot_at, stored.imported_at)) AS listed
     FROM inventory_record AS stored WHERE kind = $1 AND id = ANY ($2)`,
    [kind, ids],
  );
  return found.flatMap((row) => {
    const record = unpackJsonIfSound<InventoryRecord>(row.record);
    return record ? { ...row, record } : [];
  });
}
