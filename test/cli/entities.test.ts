import { openDataSource } from '../../src/database/migrate';
import { ENTITIES } from '../../src/journal/entities';
import { emptyDatabase } from '../support/database';

test('every mapped column is in the migrated schema, with that type and nullability', async () => {
  const source = await openDataSource(await emptyDatabase(), undefined, ENTITIES);
  try {
    const migrated = await source.query(
      `SELECT table_name AS table, column_name AS name, data_type AS type, is_nullable = 'YES' AS nullable
       FROM information_schema.columns WHERE table_schema = 'public'`,
    );
    const mapped = source.entityMetadatas.flatMap(({ tableName, columns }) =>
      columns.map((column) => ({
        table: tableName,
        name: column.databaseName,
        type: source.driver.normalizeType(column),
        nullable: column.isNullable,
      })),
    );

    expect(new Set(mapped.map(({ table }) => table))).toEqual(
      new Set(['journal', 'correlation', 'audit', 'attachment']),
    );
    for (const column of mapped) expect(migrated).toContainEqual(column);
    // No search can return a message or a file: the only stored bytes that are mapped are a file's name.
    expect(mapped.filter(({ type }) => type === 'bytea')).toMatchObject([{ table: 'attachment', name: 'detail' }]);
  } finally {
    await source.destroy();
  }
});
