import { query } from './postgres.mjs';

/** Copies a table's rows once for each `n`. `changes` gives the columns that differ from copy to copy. */
async function multiply(url, table, copies, changes, where = 'true') {
  const columns = await query(url, 'SELECT column_name FROM information_schema.columns WHERE table_name = $1', [table]);
  const names = columns.map(({ column_name: name }) => name);
  await query(
    url,
    `INSERT INTO ${table} (${names}) SELECT ${names.map((name) => changes[name] ?? name)}
     FROM generate_series(1, ${copies}) AS n, LATERAL (SELECT * FROM ${table} WHERE ${where} OFFSET n - n) AS original`,
  );
}

const apart = (column) => `${column} || '-' || n`;
const newUuid = (column) => `md5(${column} || n)::uuid::text`;

async function finish(url) {
  await query(url, "SELECT setval(pg_get_serial_sequence('journal', 'id'), max(id)) FROM journal");
  // What autovacuum and the checkpointer do over the years must not fall into the seconds that are measured.
  await query(url, 'VACUUM ANALYZE');
  await query(url, 'CHECKPOINT');
}

/** Repeats what the gateway has done so far, for other patients, until the journal has that many finished rows. */
export async function seedFinished(url, rows) {
  const [{ count, last }] = await query(url, 'SELECT count(*)::integer, max(id) AS last FROM journal');
  const copies = Math.ceil(rows / count) - 1;
  const moved = (column) => `${column} + n * ${last}`;
  const names = {
    id: moved('id'),
    patient: apart('patient'),
    ref_code: apart('ref_code'),
    reference_message_id: newUuid('reference_message_id'),
  };
  const facts = async () => {
    await multiply(url, 'correlation', copies, { ...names, fingerprint: 'md5(fingerprint || n)' });
    const links = { entry_id: moved('entry_id'), correlation_id: moved('correlation_id') };
    await multiply(url, 'message_reference', copies, { ...names, ...links, id: newUuid('id') });
    await multiply(url, 'intake', copies, { key: `'wmda ' || ${newUuid('key')}` }, "key LIKE 'wmda %'");
  };
  await Promise.all([
    multiply(url, 'journal', copies, { ...names, source_id: moved('source_id'), lane: apart('lane') }),
    facts(),
  ]);
  await finish(url);
}

/** Adds that many of the hub's requests, not yet translated, each under a REF_CODE of its own. */
export async function seedPending(url, rows) {
  const where = "queue = 'translate' AND type = 'TYP_REQ'";
  const [{ count, last }] = await query(
    url,
    `SELECT count(*) FILTER (WHERE ${where})::integer AS count, max(id) AS last FROM journal`,
  );
  const changes = {
    id: `id + n * ${last}`,
    state: "'pending'",
    finished_at: 'NULL',
    ref_code: apart('ref_code'),
    content: `decode(replace(encode(content, 'escape'), ref_code, ${apart('ref_code')}), 'escape')`,
  };
  await multiply(url, 'journal', Math.ceil(rows / count), changes, where);
  await finish(url);
}

/** Makes the requests those of three years. The newest 2,000 and one in a thousand others are still open. */
export async function spreadOverYears(url) {
  await query(
    url,
    `UPDATE correlation SET created_at = opened, state = CASE WHEN open THEN 'open' ELSE 'answered' END,
       closed_at = CASE WHEN NOT open THEN opened + interval '5 days' END
     FROM (SELECT id, now() - percent_rank() OVER newest * interval '3 years' AS opened,
         rank() OVER newest <= 2000 OR id % 1000 = 0 AS open
       FROM correlation WINDOW newest AS (ORDER BY id DESC)) AS dated WHERE dated.id = correlation.id`,
  );
  await finish(url);
}
