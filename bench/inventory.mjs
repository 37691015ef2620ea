import { execFile } from 'node:child_process';
import { createWriteStream, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { built, DIST } from './built.mjs';
import { now } from './measure.mjs';
import { query } from './postgres.mjs';

const { gridChecksumOk } = built('emdis/grid');
const CHECK_DIGITS = Array.from({ length: 37 }, (_, number) => String(number).padStart(2, '0'));
/** Makes a process report what it has used, as its last line on stderr. */
const USAGE = 'data:text/javascript,process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())))';

const tag = (name, content) => `<${name}>${content}</${name}>`;
const two = (number) => String(number).padStart(2, '0');

/** A donor typed at six loci. The ids come in no order, which is the harder case for the indexes. */
function donor(number) {
  const serial = String((number * 7_368_787) % 100_000_007).padStart(13, '0');
  const grid = `9991${serial}${CHECK_DIGITS.find((digits) => gridChecksumOk(`9991${serial}${digits}`))}`;
  const allele = (salt) => `${two(1 + ((number * salt) % 59))}:${two(1 + ((number + salt) % 23))}`;
  const loci = ['A', 'B', 'C', 'DRB1', 'DQB1', 'DPB1'].map((locus, at) =>
    tag(locus, tag('DNA', tag('FIELD1', allele(at + 2)) + tag('FIELD2', allele(at + 11)))),
  );
  const elements = {
    BIRTH_DATE: `${1965 + (number % 40)}-${two(1 + (number % 12))}-${two(1 + (number % 28))}`,
    SEX: 'FM'[number % 2],
    ABO: 'ABO'[number % 3],
    RHESUS: 'P',
    HLA: loci.join(''),
    IDM: tag('CMV', 'N') + tag('CMV_DATE', '2024-03-05'),
    STATUS: 'AV',
    ID: `XA${serial}`,
    GRID: grid,
    WEIGHT: 55 + (number % 50),
  };
  const lines = Object.entries(elements).map(([name, content]) => `  ${tag(name, content)}\n`);
  return `<DONOR>\n${lines.join('')}</DONOR>\n`;
}

function* inventory(count) {
  yield '<INVENTORIES CREATION_TIME="2026-01-01T00:00:00Z">\n<INVENTORY LISTING_ORGANIZATION="9991" POOL="9991"';
  yield ' CONTENT_TYPE="D" UPDATE_MODE="FULL" SCHEMA_VERSION="2.3">\n';
  for (let first = 1; first <= count; first += 100)
    yield Array.from({ length: 100 }, (_, at) => donor(first + at)).join('');
  yield '</INVENTORY>\n</INVENTORIES>\n';
}

export async function timed(words, env) {
  const start = now();
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ['--import', USAGE, ...words], { env });
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stderr.trim().split('\n').at(-1));
  return { ms: now() - start, cpuMs: (userCPUTime + systemCPUTime) / 1000, peakMiB: maxRSS / 1024, stdout };
}

/** The real `import` into an empty database, against a process that only cuts out the same records and parses them. */
export async function inventoryImport({ postgres, folder, donors, nodeOptions }) {
  const [file, mappings] = [join(folder, 'ION-9991-D.xml'), join(folder, 'import-mappings')];
  mkdirSync(join(mappings, 'partners'), { recursive: true });
  writeFileSync(join(mappings, 'local.yaml'), 'hubCode: XA\nion: 9991\n');
  writeFileSync(join(mappings, 'partners', 'XB.yaml'), 'hubCode: XB\nion: 9992\n');
  await pipeline(inventory(donors), createWriteStream(file));
  const env = { DATABASE_URL: await postgres.createDatabase('inventory'), BRIDGE_MAPPINGS_DIR: mappings };

  const parsing = await timed([join(import.meta.dirname, 'parse-inventory.mjs'), file], process.env);
  const before = postgres.cpuMs();
  const importing = await timed([...nodeOptions, join(DIST, 'cli/main.js'), 'import', file], env);
  const postgresMs = postgres.cpuMs() - before;
  rmSync(file);
  const counts = 'SELECT (SELECT count(alias) FROM directory) AS listed, count(*) AS stored FROM inventory_record';
  const [{ listed, stored }] = await query(env.DATABASE_URL, counts);
  if ([parsing.stdout, listed, stored].some((count) => Number(count) !== donors)) throw new Error('Donors were lost.');

  const each = (ms) => ((ms * 1000) / donors).toFixed(0);
  const rate = ({ ms, cpuMs }) => `${((donors * 1000) / ms).toFixed(0)} donors/s; CPU µs for each: ${each(cpuMs)}`;
  console.log(`only parsing: ${rate(parsing)}\nimport: ${rate(importing)}, and ${each(postgresMs)} in Postgres`);
  const [ratio, { peakMiB }] = [parsing.ms / importing.ms, importing];
  return [
    { name: `Import of ${donors} donors over only parsing`, value: ratio, target: '0.5 or more', met: ratio >= 0.5 },
    { name: 'Peak memory of the import, in MiB', value: peakMiB, target: 'under 300', met: peakMiB < 300 },
  ];
}
