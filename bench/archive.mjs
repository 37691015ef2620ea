import { mkdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DIST, ROOT } from './built.mjs';
import { timed } from './inventory.mjs';
import { hubRequest } from './messages.mjs';

const MOST_MIB = 300;
const BEGIN = Date.UTC(2016, 0, 1);
const BETWEEN_FILES_MS = 10 * 60_000;
/** Of one patient, in five files. */
const STATEMENTS_EACH = 10;

const example = readFileSync(join(ROOT, 'examples', 'typing-request.from-hub.msg'), 'latin1');
const [PAYER, PATIENT] = example.split(/(?<=;\n)/);
const HLA = 'HLA_NOM_VER = "3", D_DNA_A1 = "01:01", D_DNA_A2 = "24:02", D_DRB11 = "03:01", D_DRB12 = "15:01"';
const DONOR = 'DON_POOL = "9992", D_TYPE = "D", D_BIRTH_DATE = "19901231", D_SEX = "F", D_STATUS = "AV"';

/** A new patient's files, each with its folder: four requests for new donors, of which the last stays open. */
function conversation(number) {
  const patient = `XA${String(number).padStart(7, '0')}`;
  const own = (text) => text.replace(/P_ID = "\w+"/, `P_ID = "${patient}"`);
  const requests = [1, 2, 3, 4].map((at) => own(hubRequest(4 * number + at)));
  const idsOf = (request, ...names) => names.map((name) => new RegExp(`${name} = "[^"]+"`).exec(request)[0]).join(', ');
  const answer = (request) => {
    const head = `HUB_SND = "XB", HUB_RCV = "XA", ${idsOf(request, 'P_ID', 'D_ID', 'D_GRID')}, ${HLA}`;
    return `TYP_RES: ${head}, ${idsOf(request, 'REF_CODE')};\nDONOR_CB: ${head}, ${DONOR};\n`;
  };
  const cancelled = idsOf(requests[2], 'P_ID', 'D_ID', 'REF_CODE');
  return [
    ['out_XB', own(PATIENT) + requests[0]],
    ['out_XB', requests[1] + requests[2]],
    ['in_fml', answer(requests[0])],
    [
      'out_XB',
      `${requests[3]}REQ_CAN: HUB_SND = "XA", HUB_RCV = "XB", ${cancelled}, REQ_TYPE = "TYP", REASON_CNCL = "FND";\n`,
    ],
    ['in_fml', answer(requests[1])],
  ];
}

/** ECS's folder, with the payer's address and then that many statements. Gives the mappings that fit it. */
export function writeArchive(root, statements) {
  for (const folder of ['mboxes/out_XB', 'mboxes/in_fml', 'mappings/partners'])
    mkdirSync(join(root, folder), { recursive: true });
  let files = 0;
  const write = (folder, text) => {
    const date = new Date(BEGIN + ++files * BETWEEN_FILES_MS);
    const header = folder === 'in_fml' ? '' : `Subject: EMDIS:XA:${files}\nDate: ${date.toUTCString()}\n\n`;
    const path = join(root, 'mboxes', folder, `${files}.${header ? 'msg' : 'fml'}`);
    writeFileSync(path, header + text, 'latin1');
    utimesSync(path, date, date);
  };
  write('out_XB', PAYER);
  for (let number = 0; number < statements / STATEMENTS_EACH; number++)
    for (const [folder, text] of conversation(number)) write(folder, text);
  writeFileSync(join(root, 'mappings', 'local.yaml'), 'hubCode: XA\nion: 9991\n');
  writeFileSync(join(root, 'mappings', 'partners', 'XB.yaml'), 'hubCode: XB\nion: 9992\n');
  return join(root, 'mappings');
}

/** The real `import` of an archive into an empty database, and its dry run. */
export async function archiveImport({ postgres, folder, statements, nodeOptions }) {
  const root = join(folder, 'ecs');
  const mappings = { BRIDGE_MAPPINGS_DIR: writeArchive(root, statements) };
  const runs = [
    ['import', [], { DATABASE_URL: await postgres.createDatabase('archive') }, ({ history }) => history.taken],
    ['dry run', ['--dry-run'], {}, ({ readiness }) => readiness.passed + readiness.received],
  ];
  const figures = [];
  for (const [name, flags, env, countOf] of runs) {
    const words = [...nodeOptions, join(DIST, 'cli/main.js'), 'import', '--json', ...flags, join(root, 'mboxes')];
    const { ms, cpuMs, peakMiB, stdout } = await timed(words, { TMPDIR: folder, ...mappings, ...env });
    if (countOf(JSON.parse(stdout)) !== statements + 1) throw new Error(`The ${name} has lost statements.`);
    const seconds = (time) => `${(time / 1000).toFixed(0)} s`;
    console.log(`${name} of ${statements + 1} statements: ${seconds(ms)}, and ${seconds(cpuMs)} of CPU`);
    const target = `under ${MOST_MIB}`;
    figures.push({
      name: `Peak memory of an archive's ${name}, in MiB`,
      value: peakMiB,
      target,
      met: peakMiB < MOST_MIB,
    });
  }
  rmSync(root, { recursive: true });
  return figures;
}
