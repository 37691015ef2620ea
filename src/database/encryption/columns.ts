export interface ProtectedTable {
  name: string;
  /** The primary key's columns. */
  key: readonly string[];
  /** Every `bytea` column. Each holds a value in stored form, or NULL. */
  columns: readonly string[];
}

/** What `rekey` re-encrypts and the start checks. A test fails when the schema has a `bytea` column that is not here. */
export const PROTECTED = {
  journal: { name: 'journal', key: ['id'], columns: ['content', 'context'] },
  attachment: { name: 'attachment', key: ['id'], columns: ['detail', 'content'] },
  directory: { name: 'directory', key: ['kind', 'owner', 'id'], columns: ['detail'] },
  inventory: { name: 'inventory_record', key: ['id', 'kind'], columns: ['record'] },
  searches: { name: 'match_search', key: ['patient'], columns: ['progress'] },
} satisfies Record<string, ProtectedTable>;
