import { MIGRATIONS, openDataSource } from '../../src/database/migrate';
import { emptyDatabase, freshDatabase, query } from '../support/database';

const EVERY_MIGRATION = MIGRATIONS.map(({ name }) => ({ name }));
const APPLIED = 'SELECT name FROM migrations ORDER BY id';

it('lets replicas start together on an empty database, and migrates it once', async () => {
  const url = await emptyDatabase();
  const sources = await Promise.all([1, 2, 3, 4].map(() => openDataSource(url)));
  await Promise.all(sources.map((source) => source.destroy()));
  expect(await query(url, APPLIED)).toEqual(EVERY_MIGRATION);
});

it('gives each test a migrated database of its own', async () => {
  const [one, other] = await Promise.all([freshDatabase(), freshDatabase()]);
  await query(one, `INSERT INTO marker VALUES ('seen', '1')`);
  expect(await query(other, 'SELECT * FROM marker')).toEqual([]);
  expect(await query(other, APPLIED)).toEqual(EVERY_MIGRATION);
});

it('refuses a database that a newer release has migrated', async () => {
  const url = await freshDatabase();
  await query(url, `INSERT INTO migrations (timestamp, name) VALUES (9999999999999, 'Later9999999999999')`);
  await expect(openDataSource(url)).rejects.toMatchObject({
    code: 'DATABASE_TOO_NEW',
    message: expect.stringContaining('Later9999999999999'),
  });
});

it('leaves nothing behind when a migration fails', async () => {
  const url = await emptyDatabase();
  await query(url, 'CREATE TABLE correlation (other text)');
  await expect(openDataSource(url)).rejects.toMatchObject({ code: 'MIGRATION_FAILED' });
  const tables = await query(url, `SELECT tablename FROM pg_tables WHERE schemaname = 'public'`);
  expect(tables).toEqual([{ tablename: 'correlation' }]);
});

it('names the remedy for a wrong password without quoting it', async () => {
  const url = new URL(await emptyDatabase());
  url.password = 'not-the-password';
  await expect(openDataSource(url.href)).rejects.toMatchObject({
    code: 'DATABASE_DOWN',
    message: 'Postgres cannot be used (28P01). Check the user and password in DATABASE_URL.',
  });
});

it('inherits no database or WMDA account from the environment', () => {
  expect(Object.keys(process.env).filter((name) => /^(DATABASE_URL|WMDA_)/.test(name))).toEqual([]);
});
