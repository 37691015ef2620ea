import { appendFileSync, copyFileSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MailServers } from '../ecs/servers';
import { cleanUp, tempFolder } from '../support/cleanup';
import { emptyDatabase, freshDatabase, query } from '../support/database';
import { SimulatedHub } from '../support/hub';
import { freePort } from '../support/ports';
import { Program, ROOT, runCli, startCli } from '../support/program';
import { startWmda } from '../support/wmda';

afterEach(cleanUp);

const XA = ['--hub-code', 'XA', '--ion', '9991', '--partner', 'XB:9992'];

async function init(...words: string[]) {
  const dir = join(tempFolder(), 'my bridge');
  const { code, stdout } = await runCli(['init', dir, ...words]);
  expect(code).toBe(0);
  return {
    dir,
    stdout,
    config: join(dir, 'bridge.env'),
    read: (name: string) => readFileSync(join(dir, name), 'utf8'),
  };
}

async function doctor(config: string, env = {}) {
  const { code, stdout } = await runCli(['doctor', '--json', '--config', config], env);
  const report = JSON.parse(stdout);
  const results = Object.fromEntries(report.checks.map(({ name, result }: any) => [name, result]));
  return { code, stdout, results, ...report };
}

const treeOf = (dir: string) => readdirSync(dir, { recursive: true }).sort();

test("a set-up for the sandbox carries a first request, under the registry's own codes", async () => {
  const ports = ['--port', String(await freePort()), '--sandbox-port', String(await freePort())];
  const { dir, config, read } = await init(
    '--hub-code',
    'no',
    '--ion',
    '7214',
    '--partner',
    'GB1:1804',
    'FR:1805',
    ...ports,
  );
  expect(read('mappings/local.yaml').replace(/^(#.*)?\n/gm, '')).toBe('hubCode: NO\nion: 7214\nlegalTerms: false\n');
  for (const name of ['secrets', 'secrets/api-token', 'secrets/encryption-key'])
    expect(statSync(join(dir, name)).mode & 0o077).toBe(0);
  expect(read('emdis-bridge.service')).toContain(`serve --config "${config}"\n`);

  const env = { BRIDGE_CONFIG: config, DATABASE_URL: await emptyDatabase() };
  await startCli(['sandbox'], env).printed(/answer requests: 1805, 1804\.[^]*registry 7214/);
  const gateway = startCli(['serve'], { ...env, BRIDGE_POL_MS: '5' });
  await gateway.printed(/"database":"postgres:\/\/127[^@"]+".*"encrypted":true.*gateway started/);
  expect(gateway.stdout).toContain('"variable":"BRIDGE_POL_MS","remedy":"The nearest is BRIDGE_POLL_MS."');
  copyFileSync(join(dir, 'first-request.msg'), join(dir, 'spool/to_GB1/first-request.msg'));
  await new SimulatedHub(join(dir, 'spool'), 'NO', 'GB1').next('TYP_RES', { REF_CODE: 'NO-FIRST' });
  expect((await runCli(['messages', 'requests'], env)).stdout).toContain('NO-FIRST');
  expect(await doctor(config, env)).toMatchObject({ code: 0, findings: [] });

  const elsewhere = await doctor(config, { DATABASE_URL: await emptyDatabase() });
  expect(elsewhere.findings).toMatchObject([
    { check: 'spool marks', cause: expect.stringContaining('another database') },
  ]);
  const otherKey = await doctor(config, { ...env, BRIDGE_ENCRYPTION_KEY: 'k'.repeat(32) });
  expect(otherKey.findings).toMatchObject([{ check: 'encryption' }]);
});

test('init overwrites nothing, and writes nothing on wrong usage', async () => {
  const { dir, read } = await init(...XA);
  const [key, tree] = [read('secrets/encryption-key'), treeOf(dir)];
  expect((await runCli(['init', dir, ...XA, 'XC:9993'])).code).toBe(1);
  expect([read('secrets/encryption-key'), treeOf(dir)]).toEqual([key, tree]);
  const other = join(tempFolder(), 'other');
  const misuses = [XA.slice(0, 4), [...XA, 'XC'], [...XA, 'XC:9992'], [...XA, '--hub-code', '../x']];
  for (const { code } of await Promise.all(misuses.map((words) => runCli(['init', other, ...words]))))
    expect(code).toBe(2);
  expect(existsSync(other)).toBe(false);
});

test('on a terminal, init asks for what is missing', async () => {
  const dir = join(tempFolder(), 'asked');
  const out = join(tempFolder(), 'screen');
  const command = `${process.execPath} ${join(ROOT, 'dist/cli/main.js')} init ${dir} --hub-code XA --partner XB:9992`;
  const typing = (prompt: string, keys: string) =>
    `until grep -qs '${prompt}' ${out}; do sleep 0.1; done; printf '${keys}';`;
  const person = `(${typing('ION', '9991\\r')} ${typing('rehearsal', 'n')} ${typing('Written', '')})`;
  expect(await new Program('sh', ['-c', `${person} | script -qefc 'stty cols 120; ${command}' ${out}`]).exited).toBe(0);
  expect(readFileSync(join(dir, 'mappings/local.yaml'), 'utf8')).toContain('\nion: 9991\n');
  expect(readFileSync(join(dir, 'bridge.env'), 'utf8')).toContain('\nWMDA_TOKEN_URL=\n');
});

test('doctor names each missing setting with a remedy, goes on with the rest, and changes nothing', async () => {
  const { dir, config } = await init(...XA);
  appendFileSync(config, 'WMDA_CLIENT_SECERT=hunter2-hunter2\n');
  appendFileSync(join(dir, 'mappings/partners/XB.yaml'), 'keepOnEmdis: [sample, workup]\n');
  const tree = treeOf(dir);
  const { code, stdout, findings, results, partners } = await doctor(config);
  expect(code).toBe(1);
  expect(findings.map(({ cause }: any) => cause.split(':')[0])).toEqual([
    ...['TOKEN_URL', 'CLIENT_ID', 'CLIENT_SECRET', 'CONNECT_URL', 'CONNECT_RESOURCE'].map((name) => `WMDA_${name}`),
    ...['WMDA_SEARCH_URL', 'WMDA_SEARCH_RESOURCE', 'WMDA_CLIENT_SECERT', 'BRIDGE_LEGACY_SPOOL_DIR'],
  ]);
  expect(findings.filter(({ remedy }: any) => !remedy)).toEqual([]);
  expect(stdout).toContain('The nearest is WMDA_CLIENT_SECRET.');
  expect(stdout).not.toContain('hunter2');
  expect(results).toMatchObject({ mappings: 'ok', database: 'ok', 'WMDA connect': 'skipped' });
  expect(partners).toEqual([
    {
      hubCode: 'XB',
      transport: 'spool',
      onMatchConnect: ['typing', 'idm', 'reservation', 'search'],
      keepOnEmdis: ['sample', 'workup'],
    },
  ]);
  expect(treeOf(dir)).toEqual(tree);
});

test('doctor logs in everywhere, and neither takes nor sends a message nor makes a table', async () => {
  const [{ config }, wmda, mail, url] = await Promise.all([
    init(...XA),
    startWmda(),
    MailServers.start(),
    emptyDatabase(),
  ]);
  wmda.inject(9991, 'AlertRetrieve', { messageText: 'Still there' });
  const notices = { BRIDGE_NOTIFY_URL: mail.smtpUrl, BRIDGE_NOTIFY_TO: 'it@example.org' };
  const env = { ...wmda.env(9991), ...wmda.uploadEnv(), ...notices, DATABASE_URL: url };
  const well = await doctor(config, env);
  expect(well).toMatchObject({
    code: 0,
    results: { 'WMDA connect': 'ok', 'WMDA search': 'ok', 'WMDA upload': 'ok', notices: 'ok' },
  });
  expect([wmda.unread(9991), wmda.posted, wmda.patients.filter(({ ion }) => ion === 9991), mail.accepted]).toEqual([
    1,
    [],
    [],
    [],
  ]);
  expect(await query(url, "SELECT FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);

  const wrong = {
    WMDA_SEARCH_RESOURCE: 'other',
    BRIDGE_NOTIFY_URL: mail.smtpUrl.replace('@', 'x@'),
    DATABASE_URL: `${url}x`,
  };
  const { findings } = await doctor(config, { ...env, ...wrong });
  expect(findings.map(({ check }: any) => check)).toEqual(['database', 'WMDA search', 'notices']);
});

test('doctor finds a rule for donor ids that known donors contradict', async () => {
  const [{ dir, config }, wmda, url] = await Promise.all([init(...XA), startWmda(), freshDatabase()]);
  await query(url, "INSERT INTO directory VALUES ('donor', 'XA', 'XA815', '9991000000000081529', '\\x007b7d')");
  const env = { ...wmda.env(9991), DATABASE_URL: url };
  expect((await doctor(config, env)).stdout).toContain('Rules that fit the 1 known donor compared: strip-zeros.');
  appendFileSync(join(dir, 'mappings/local.yaml'), 'donorIdFromGrid: as-is\n');
  expect((await doctor(config, env)).findings).toMatchObject([{ check: 'donor id rule' }]);
});

test("a command that writes takes the file's database and key, and says so", async () => {
  const [{ dir, config }, url] = await Promise.all([init(...XA), freshDatabase()]);
  writeFileSync(join(dir, 'secrets/database-url'), url);
  appendFileSync(config, 'DATABASE_URL_FILE=secrets/database-url\n');
  const { code, stderr } = await runCli(
    ['import', join(ROOT, 'examples/typing-request.from-hub.msg'), '--config', config],
    { WMDA_URL: 'x' },
  );
  const { host, pathname } = new URL(url);
  expect(stderr).toContain(`Database: postgres://${host}${pathname}, with encryption.`);
  expect(stderr).toContain('WMDA_URL: No setting has this name');
  expect([code, await query(url, 'SELECT DISTINCT get_byte(detail, 0) AS form FROM directory')]).toEqual([
    0,
    [{ form: 1 }],
  ]);
});
