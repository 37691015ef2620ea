import { mkdirSync, mkdtempSync, cpSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Conversation, type Side } from '../../src/cli/openapi/conversation';
import { loadMappings } from '../../src/config/load-mappings';
import { PROFILES, startSandbox } from '../../src/sandbox';
import { mappingsWith } from './in-memory-gateway';

const DONORS = ['adult', 'cbu'] as const;

function heard({ gateways }: Conversation, side: Side) {
  return gateways[side].deliveries.flatMap(({ delivery }) => (delivery.queue === 'hub' ? delivery.statements : []));
}

function unfinished({ gateways }: Conversation): string[] {
  return [...gateways.XA.entries, ...gateways.XB.entries]
    .filter(({ outcome }) => outcome?.state !== 'done')
    .map(({ statement, outcome }) => `${statement?.type ?? 'inbound'} ${outcome?.state} ${outcome?.code}`);
}

const HLA = { D_DNA_A1: '01:01', D_DNA_A2: '02:01', D_DPB11: '01:01', D_DPB12: '02:01' };
const AT_DONOR_SIDE = {
  PAT_UPD: { P_DNA_A1: '01:01', P_DRB12: '02:01', P_ABO: 'AP', P_DIAG: 'AML', P_BIRTH_DATE: '19900203', P_CMV: 'N' },
  TYP_REQ: { RESOLUT: 'HMLHMLHMLHM', URGENT: 'Y', INST_PAY: 'XAFIN1', P_ID: 'XA1234567' },
  SMP_REQ: { PROD1: 'EDTA', QU1: '2', NBT4: '2', ACC_DAYS: '1111111', REC_DATE1: '20270203' },
  SMP_RES: { ...HLA, DON_ACCPT: 'Y', D_ABO: 'AP', D_HBS_AG: 'N' },
  IDM_REQ: { MARKER: '1111111111111' },
  RSV_REQ: { EXPI_DATE: '20270203' },
  REQ_CAN: { REASON_CNCL: 'ATX' },
};
const AT_PATIENT_SIDE = {
  SMP_ARR: { ARRV_DATE: '20270203', COLL_DATE: '20270203', CB_CT_SMPL_TYPE: 'AS' },
  SMP_INFO: { INFO_TYPE: 'BMP' },
  NO_RES: { REQ_TYPE: 'TYP' },
};
const RESULTS = {
  TYP_RES: { ...HLA, CB_CT_SMPL_TYPE: 'AS' },
  IDM_RES: { MARKER: '1111111111111', D_HBS_AG: 'N', D_ALT: '2', D_CCR5: 'DD', D_EXTR_DATE: '20270203' },
  RSV_RES: { CONFIRM: 'Y', EXPI_DATE: '20270203' },
};

function expectClinicalValues(conversation: Conversation, withResults = true): void {
  const wanted = { XB: AT_DONOR_SIDE, XA: { ...AT_PATIENT_SIDE, ...(withResults && RESULTS) } };
  for (const side of ['XA', 'XB'] as const) {
    for (const [type, fields] of Object.entries(wanted[side])) {
      expect(heard(conversation, side).find((one) => one.type === type)).toMatchObject({ type, fields });
    }
  }
}

describe.each(PROFILES)('profile %s', (profile) => {
  test.each(DONORS)('WMDA accepts a fully filled conversation, and the far hub gets its values: %s', async (donor) => {
    const conversation = new Conversation(donor, mappingsWith({ profile })).play();
    const sandbox = await startSandbox({ profile, registries: [{ ion: 9991 }, { ion: 9992 }] });
    const refusals = new Set<string>();
    for (const { path, body } of conversation.samples) {
      // Version 1 routes a response by the id that it cites, and the sandbox has given none of these ids.
      const addressed = { receivingRegistry: 9991, ...body };
      try {
        sandbox.send(Number(addressed.receivingRegistry) === 9992 ? 9991 : 9992, path, addressed);
      } catch (refusal) {
        refusals.add(`${path}: ${JSON.stringify(refusal)}`);
      }
    }
    await sandbox.close();
    expect([...refusals]).toEqual([]);
    expect(unfinished(conversation)).toEqual([]);
    // Version 1 has no results for a cord unit.
    expectClinicalValues(conversation, profile !== 'v1' || donor === 'adult');
    if (donor === 'adult') {
      const fields = { ...HLA, D_ABO: 'AP', D_BIRTH_DATE: '19900203', D_KIR2DL1: 'POS', D_SEX: 'M', D_STATUS: 'AV' };
      expect(heard(conversation, 'XA').find(({ type }) => type === 'DONOR_CB')).toMatchObject({ fields });
    }
  });

  test.each(PROFILES.filter((other) => other !== profile))('reads, and is read under, %s', (other) => {
    for (const donor of [profile, other].includes('v1') ? (['adult'] as const) : DONORS) {
      const conversation = new Conversation(donor, mappingsWith({ profile }), mappingsWith({ profile: other })).play();
      expect(unfinished(conversation)).toEqual([]);
      expectClinicalValues(conversation);
    }
  });
});

test("a registry's profile overrides a path, a name and a code table", () => {
  const dir = mkdtempSync(join(tmpdir(), 'profiles-'));
  cpSync(join(__dirname, '../../mappings/partners'), join(dir, 'partners'), { recursive: true });
  mkdirSync(join(dir, 'profiles'));
  writeFileSync(join(dir, 'local.yaml'), 'hubCode: XA\nion: 9991\nprofile: ours\n');
  const ours = `extends: v2
messages: { sampleRequest: { send: samples/new } }
names: { '*.numberOfTubes': tubes, prod2.numberOfTubes: vials }
codes: { product: { EDTA: edtaBlood } }`;
  writeFileSync(join(dir, 'profiles/ours.yaml'), ours);
  const mappings = loadMappings(dir);
  rmSync(dir, { recursive: true });

  const conversation = new Conversation('adult', mappings).play();
  expect(conversation.samples.find(({ type }) => type === 'sampleRequest')).toMatchObject({
    path: 'samples/new',
    body: { request: { prod1: { product: 'edtaBlood', quantity: 2, tubes: 2 }, prod2: { vials: 2 } } },
  });
  expectClinicalValues(conversation);
});

test('a blood group goes whole as text when a profile lacks half of it', () => {
  const { profile } = mappingsWith();
  const lacking = { ...profile, absent: ['donor.rhesus'] };
  const { samples } = new Conversation('adult', { profile: lacking, profiles: [lacking] }).play();
  expect(samples.find(({ type }) => type === 'typingResult')?.body.donor).not.toHaveProperty('abo');
  expect(JSON.stringify(samples.filter(({ type }) => type === 'text'))).toContain('D_ABO: AP');
});
