import { Database, type Lead, type Sql } from '../../src/database/database';
import { lookUp } from '../../src/journal/facts';
import { pendingSources } from '../../src/journal/translate-queue';
import { cleanUp, onCleanUp } from '../support/cleanup';
import { freshDatabase } from '../support/database';

let lead: Lead;

/** The statistics are from before the backlog, as they are when one builds up. */
beforeAll(async () => {
  const database = new Database(await freshDatabase());
  onCleanUp(() => database.close());
  const add = (state: string, code: string) =>
    database.query(
      `INSERT INTO journal (queue, direction, type, partner, lane, ref_code, state, code, wait_key, content)
       SELECT 'translate', 'outbound', 'TYP_REQ', 'XB', 'L', 'R' || n, '${state}', ${code}, 'lane L', '\\x00' FROM generate_series(1, 5000) AS n`,
    );
  await add('done', 'NULL');
  await database.query('ANALYZE journal');
  await add('waiting', "CASE n WHEN 1 THEN 'DONOR_UNKNOWN' ELSE 'BEHIND' END");
  await add('pending', 'NULL');
  lead = (await database.lead('translate'))!;
  onCleanUp(() => lead.release());
});
afterAll(cleanUp);

async function rowsRead(sql: Sql): Promise<number> {
  const text =
    "SELECT (seq_tup_read + idx_tup_fetch)::integer AS rows FROM pg_stat_xact_user_tables WHERE relname = 'journal'";
  return (await sql.query<{ rows: number }>(text))[0]!.rows;
}

test.each<[string, (sql: Sql) => Promise<unknown[]>, object]>([
  ['what stops a lane', (sql) => lookUp(sql, 'blockersInLane', [['L']]), { code: 'DONOR_UNKNOWN' }],
  ['a waiting request', (sql) => lookUp(sql, 'stoppedByName', [['XB', 'R7']]), { refCode: 'R7' }],
  ['the next entry to translate', (sql) => pendingSources(sql, 1, 1000), { refCode: 'R1' }],
])('%s is found without reading the backlog', (_, find, expected) =>
  lead.transaction(async (sql) => {
    const before = await rowsRead(sql);
    expect(await find(sql)).toMatchObject([expected]);
    expect((await rowsRead(sql)) - before).toBeLessThan(10);
  }),
);
