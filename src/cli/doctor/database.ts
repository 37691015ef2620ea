import { Failure } from '../../common/failure';
import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import { Database, type Sql } from '../../database/database';
import { joinEmbeddedPostgres } from '../../database/embedded/join';
import { missingKeys } from '../../database/encryption/keys-in-use';
import { keyMissing } from '../../database/encryption/keyring';
import { readMarker } from '../../database/markers';
import { requireKnownMigrations, unusable } from '../../database/migrate';
import { checkSuitability } from '../../database/suitability';
import { generationOf, type Installation, storedInstallation } from '../../hub/spool/mark-queries';
import { readMark, rootsOf, whyWrongDatabase } from '../../hub/spool/roots';
import { DONOR_ID_RULES, idByRule } from '../../translation/directory/donor-ids';
import { loadKeys } from '../protection/keys';
import { databaseName, hasEmbeddedDatabase } from '../with-database';
import { type Examination, report } from './examination';

const DONORS_COMPARED = 10_000;

/** Gives whether the gateway's tables are there. */
async function checkServer(sql: Sql, url: string, timeoutMs: number): Promise<boolean> {
  const flaws = (await checkSuitability(url, timeoutMs).catch(unusable)).map(({ cause }) => cause);
  const [found] = await sql.query<{ hasTables: boolean; mayWrite: boolean }>(
    `SELECT to_regclass('journal') IS NOT NULL AS "hasTables", has_schema_privilege(current_schema(), 'CREATE')
       AND NOT current_setting('transaction_read_only')::boolean AS "mayWrite"`,
  );
  if (!found?.mayWrite) flaws.push('The database is read-only, or its user may not create tables in it.');
  if (flaws.length > 0) throw new Failure('DATABASE_UNSUITABLE', flaws.join(' '));
  if (found?.hasTables) requireKnownMigrations(await sql.query<{ name: string }>('SELECT name FROM migrations'));
  return !!found?.hasTables;
}

async function checkKey(sql: Sql | undefined, settings: Settings): Promise<string> {
  loadKeys(settings);
  const { needed } = sql ? await missingKeys(sql) : { needed: [] };
  if (needed.length > 0) throw keyMissing(needed);
  if (settings.BRIDGE_ENCRYPTION_KEY) return 'Personal details are encrypted, and all that is stored can be read.';
  return 'BRIDGE_ENCRYPTION_KEY is not set, so personal details are stored unencrypted.';
}

async function checkMarks(sql: Sql | undefined, settings: Settings, mappings: Mappings): Promise<string> {
  for (const { roles, mark } of rootsOf(settings, mappings)) {
    const before = sql && (await storedInstallation(sql));
    const [says, generation] = [await readMark(mark, true), await mark.generation()];
    // A gateway that runs moves both on, so each is compared with what the other said earlier.
    const own: Installation = (sql && (await storedInstallation(sql))) ?? { id: '', position: 0, adopted: [] };
    const wrong = says.database && (await whyWrongDatabase(sql as Sql, own, mark.root, says));
    if (wrong) throw wrong;
    const wasMarked = before && roles.some((role) => before.adopted.includes(role));
    if (wasMarked && (generation ?? -1) < generationOf(before, roles)) throw mark.missing;
  }
  return 'No spool belongs to another database, and none has lost its mark.';
}

async function checkDonorIdRule(sql: Sql | undefined, { local }: Mappings): Promise<string> {
  const query = `SELECT id, alias FROM directory WHERE kind = 'donor' AND owner = $1 AND alias ~ '^\\d{4}.{15}$' LIMIT $2`;
  const donors = (await sql?.query<{ id: string; alias: string }>(query, [local.hubCode, DONORS_COMPARED])) ?? [];
  const fitting: string[] = [];
  for (const rule of DONOR_ID_RULES) {
    const fits = donors.every(({ id, alias }) => (idByRule(rule, alias, local) ?? id) === id);
    if (fits && !(sql && (await readMarker(sql, `disproved ${rule}`)))) fitting.push(rule);
  }
  const { donorIdFromGrid: rule } = local;
  if (rule && !fitting.includes(rule)) {
    const cause = `Known donors have D_IDs that ${rule} does not give, so it could name a wrong donor.`;
    report([{ key: 'donorIdFromGrid', cause, remedy: 'Take it out of local.yaml, and import your inventory.' }]);
  }
  if (donors.length === 0)
    return rule
      ? `The rule ${rule} is set, and cannot be checked until your inventory is imported.`
      : "No rule is set and no donor is known. Import your inventory, or partners' requests will be held.";
  const compared = `${donors.length} known donor${donors.length === 1 ? '' : 's'}`;
  if (rule) return `The rule ${rule} fits the ${compared} compared.`;
  return `No rule is set, so only known donors are found. Rules that fit the ${compared} compared: ${fitting.join(', ') || 'none'}.`;
}

/** Only reads. It makes no table, and no embedded Postgres that is not there yet. */
export async function examineDatabase(exam: Examination, settings: Settings, mappings?: Mappings): Promise<void> {
  const { DATABASE_URL: given, BRIDGE_DATA_DIR: dataDir, BRIDGE_DATABASE_TIMEOUT_MS: timeoutMs } = settings;
  const opened: { stop?: () => Promise<void>; database?: Database; filled?: Database } = {};
  try {
    const isUsable = await exam.check('database', async () => {
      if (!given && !hasEmbeddedDatabase(dataDir)) return `The first start makes ${databaseName(settings)}.`;
      const postgres = given ? { url: given, stop: undefined } : await joinEmbeddedPostgres(dataDir);
      Object.assign(opened, { stop: () => postgres.stop?.(), database: new Database(postgres.url, timeoutMs) });
      if (await checkServer(opened.database as Database, postgres.url, timeoutMs)) opened.filled = opened.database;
      return `It is ${databaseName(settings)}${opened.filled ? '' : ', which is still empty'}.`;
    });
    const checks = {
      encryption: () => checkKey(opened.filled, settings),
      'spool marks': mappings && (() => checkMarks(opened.filled, settings, mappings)),
      'donor id rule': mappings && (() => checkDonorIdRule(opened.filled, mappings)),
    };
    for (const [name, look] of Object.entries(checks)) {
      if (isUsable && look) await exam.check(name, look);
      else exam.skip(name, `It needs the ${isUsable ? 'mappings' : 'database'}.`);
    }
  } finally {
    await opened.database?.close();
    await opened.stop?.();
  }
}
