import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gridChecksumOk } from '../../src/emdis/grid';
import { FILLED_DONOR, inventoryXml } from '../inventory/filled';
import { cleanUp, tempFolder } from '../support/cleanup';
import { donor, lab, PAIR, patient, payer, sampleRequest, typingRequest, typingResult } from '../support/messages';
import { runCli } from '../support/program';
import { type Files, MAPPINGS, received, sent, THEIRS, writeFiles } from './archive';

afterEach(cleanUp);

async function dryRun(files: Files, ...flags: string[]) {
  const [home, folder] = [tempFolder(), writeFiles(files)];
  const env = { BRIDGE_MAPPINGS_DIR: writeFiles(MAPPINGS), BRIDGE_DATA_DIR: join(home, 'data') };
  const result = await runCli(['import', '--dry-run', folder, ...flags], env, home);
  expect(readdirSync(home)).toEqual([]);
  return { ...result, stdout: result.stdout.replaceAll(`${folder}/`, '') };
}

test('it gives the share that would pass, and each reason with its places but no values', async () => {
  const { code, stdout } = await dryRun({
    'out_XB/1.msg': sent([payer(), lab(), patient(), typingRequest(), sampleRequest()]),
    'out_XB/2.msg': sent([
      typingRequest({ REF_CODE: 'T2', INST_PAY: 'XAFIN9' }),
      typingRequest({ REF_CODE: 'T3', INST_PAY: 'XAFIN8' }),
      typingRequest({ REF_CODE: 'T4', D_ID: 'XB1' }),
      { type: 'REQ_CAN', ...PAIR, REF_CODE: 'OLD', REQ_TYPE: 'TYP' },
    ]),
    'in_fml/2.fml': 'TYP_RES: P_ID;',
    'in_fml/1.fml': received([typingResult(), donor()]),
  });
  expect(code).toBe(1);
  expect(stdout).toMatch(/^62.5% would pass: 5 of the 8 .*\nNot in that share: 1 /);
  expect(stdout).toMatch(/ TYP_REQ +25% +1 +2 +1 +0\n/);
  expect(stdout).toMatch(
    /refused:\n {2}2 TYP_REQ, INSTITUTION_UNKNOWN: INST_PAY .*\n +out_XB\/2.msg:4\n +out_XB\/2.msg:5\n/,
  );
  expect(stdout).toMatch(/held:\n {2}1 TYP_REQ, DONOR_CONTRADICTION/);
  expect(stdout).toMatch(/Not judged:\n {2}1 REQ_CAN, REQUEST_UNKNOWN/);
  expect(stdout).not.toMatch(/Muster|XA000123|XAFIN|4711/);
});

test("it plays the partner's side, in any order, with the inventory's donors", async () => {
  const { D_GRID, ...pair } = THEIRS;
  const withoutGrid = ({ D_GRID, ...statement }: any) => statement;
  const other = { ...pair, D_ID: 'XA0202', REF_CODE: 'T2' };
  const denial = { type: 'MSG_DEN', ...PAIR, MSG_CODE: 'TYP_REQ', REF_CODE: 'XA27-T1', ORG_DEN: 'XB', REMARK: 'No' };
  const { code, stdout } = await dryRun(
    {
      'donors.xml': inventoryXml(FILLED_DONOR.header, [{ ...FILLED_DONOR.elements, GRID: D_GRID }]),
      '20200101.msg': sent([
        ...[typingResult(pair), typingResult(other)].map(withoutGrid),
        payer(),
        patient(),
        typingRequest(),
      ]),
      '20200102.fml': received([...[typingRequest(pair), typingRequest(other)].map(withoutGrid), denial]),
      '20200103.msg': sent([typingRequest({ URGENT: 'N' })]),
    },
    '--json',
  );
  const { readiness } = JSON.parse(stdout);
  expect(readiness).toMatchObject({ share: 1, passed: 5, notJudged: 1, received: 3 });
  expect(readiness.partners.XB.types.TYP_RES).toMatchObject({ passed: 1, notJudged: 1 });
  expect(readiness.reasons).toMatchObject([{ code: 'GRID_UNKNOWN', examples: ['20200101.msg:5'] }]);
  expect(code).toBe(0);
});

function gridOf(donor: number): string {
  const body = `9992${String(donor).padStart(13, '0')}`;
  return Array.from({ length: 37 }, (_, check) => body + String(check).padStart(2, '0')).find(gridChecksumOk)!;
}

test('a request is still known when thousands of statements lie between it and its cancellation', async () => {
  const ids = Array.from({ length: 2000 }, (_, at) => ({
    P_ID: `XA${at}`,
    D_ID: `XB${at}`,
    D_GRID: gridOf(at),
    REF_CODE: `T${at}`,
  }));
  const { stdout } = await dryRun(
    {
      'out_XB/1.msg': sent([payer(), ...ids.flatMap((own) => [patient({ P_ID: own.P_ID }), typingRequest(own)])]),
      'out_XB/2.msg': sent(ids.map((own) => ({ type: 'REQ_CAN', ...PAIR, ...own, REQ_TYPE: 'TYP' }))),
    },
    '--json',
  );
  expect(JSON.parse(stdout).readiness).toMatchObject({ passed: 6001, refused: 0, held: 0, notJudged: 0 });
});
