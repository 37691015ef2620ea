import { Database } from '../../src/database/database';
import { lookUp } from '../../src/journal/facts';
import { cleanUp, onCleanUp } from '../support/cleanup';
import { freshDatabase } from '../support/database';

afterAll(cleanUp);

test('what stops a lane is found without reading all that waits behind it', async () => {
  const database = new Database(await freshDatabase());
  onCleanUp(() => database.close());
  await database.query(
    `INSERT INTO journal (queue, direction, type, partner, lane, state, code, wait_key)
     SELECT 'translate', 'outbound', 'TXT_MSG', 'XB', 'L', 'waiting', CASE n WHEN 1 THEN 'DONOR_UNKNOWN' ELSE 'BEHIND' END, 'lane L'
     FROM generate_series(1, 5000) AS n`,
  );
  const lead = (await database.lead('translate'))!;
  onCleanUp(() => lead.release());
  await lead.transaction(async (sql) => {
    expect(await lookUp(sql, 'blockersInLane', [['L']])).toMatchObject([{ code: 'DONOR_UNKNOWN' }]);
    const read =
      "SELECT (seq_tup_read + idx_tup_fetch)::integer AS rows FROM pg_stat_xact_user_tables WHERE relname = 'journal'";
    expect((await sql.query<{ rows: number }>(read))[0]!.rows).toBeLessThan(10);
  });
});
