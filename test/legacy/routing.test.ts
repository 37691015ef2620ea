import type { Partner } from '../../src/config/mapping';
import { discardForEcs } from '../../src/translation/legacy/discard';
import { Desk, type Seen } from '../translation/desk';
import {
  ADDRESS,
  HLA,
  OUR_GRID,
  PAIR,
  readyDesk,
  textOf,
  TYP_REQ,
  typesOf,
  typing,
  written,
} from '../translation/requests-fixtures';

type List = Partner['keepOnEmdis'];
const ALL: List = ['typing', 'sample', 'idm', 'reservation', 'workup', 'search'];
const THEIRS = `P_ID = XBP7, D_ID = XA55, D_GRID = ${OUR_GRID}`;
/** Their patient, named by its P_ID, so that it needs no sex and birth date to be taken for the one on EMDIS. */
const named = () => typing({}, { emdisPatientId: 'XBP7' });
const RSV_REQ = `RSV_REQ: ${PAIR}, REF_CODE = R2;`;
const RELEASE = `REQ_CAN: ${PAIR}, REF_CODE = R2, REQ_TYPE = RSV;`;
const WOR_REQ = `WOR_REQ: ${PAIR}, REF_CODE = W1;`;
const STOP = 'PAT_STAT: P_ID = XA1, P_NEW_STAT = STP, ACK_ID = A1;';

const keeping = (...keepOnEmdis: List) => readyDesk({ partner: { keepOnEmdis } });
const keep = (desk: Desk, ...list: List) => void (desk.mappings.partners[0]!.keepOnEmdis = list);
const passed = ({ emdis = [] }: Seen) => emdis.map((file) => /^\w+/.exec(file)![0]);
const paths = ({ posts }: Seen) => posts.map(({ path }) => path);

function expectOnlyOnEmdis(desk: Desk, fml: string): void {
  expect(desk.hub(fml)).toMatchObject({ states: ['done'], emdis: [`${fml}\n`], posts: [], hub: [] });
}

test.each([
  ['typing', 'TYP_REQ'],
  ['sample', 'SMP_REQ'],
  ['idm', 'IDM_REQ'],
  ['reservation', 'RSV_REQ'],
  ['workup', 'WOR_REQ'],
  ['search', 'CBR_REQ'],
  ['search', 'ALM_REQ'],
  ['search', 'MATCH_SUM'],
  ['search', 'PHEN_LIST'],
] as const)('only `%s` keeps %s, which passes with all its faults', (word, type) => {
  const fml = `${type}:  P_ID=XA1, D_ID = 'XB4711', ref_code = R1, REQ_DATE = never, OWN_FIELD = "Größe", ACK_ID = A1;`;
  expectOnlyOnEmdis(keeping(word), fml);
  expect(keeping(...ALL.filter((other) => other !== word)).hub(fml).emdis).toBeUndefined();
});

test('statements from a block and rows of a list arrive one by one', () => {
  const block = `BLOCK_BEGIN MATCH_SUM;\nMATCH_SUM: P_ID = XB1;\nMATCH_SUM /FIELDS P_ID: XB2: XB3;\nBLOCK_END 3;`;
  expect(keeping('search').hub(block).emdis).toEqual([
    'MATCH_SUM: P_ID = XB1;\n',
    'MATCH_SUM /FIELDS P_ID: XB2;\n',
    'MATCH_SUM /FIELDS P_ID: XB3;\n',
  ]);
});

test("the hub's request finishes where it began, whatever the list says later", () => {
  const desk = keeping('typing');
  desk.hub(TYP_REQ);
  keep(desk);
  desk.emdis(`TYP_RES: ${PAIR}, REF_CODE = R1;`);
  expectOnlyOnEmdis(desk, 'RES_REM: REF_CODE = R1, RES_TYPE = TYP_RES;');
  expectOnlyOnEmdis(desk, `TXT_MSG: ${PAIR}, TXT_LINE1 = Thanks;`);
  expectOnlyOnEmdis(desk, `WARNING: ${PAIR}, MSG_CODE = TYP_RES, REF_CODE = R1, REMARK = Late;`);
  expectOnlyOnEmdis(desk, `REQ_CAN: ${PAIR}, REF_CODE = R1, REQ_TYPE = TYP;`);

  expect(paths(desk.hub(TYP_REQ.replace('R1', 'R3')))).toEqual(['extendedTypingRequestRequest']);
  keep(desk, ...ALL);
  const cancelled = desk.hub(`REQ_CAN: ${PAIR}, REF_CODE = R3, REQ_TYPE = TYP;`);
  expect([paths(cancelled), passed(cancelled)]).toEqual([['requestCancellationRequest'], []]);
});

test('a request that came on EMDIS is answered there, and its ids hold on Match-Connect', () => {
  const desk = new Desk();
  desk.emdis(`PAT_UPD: P_ID = XBP7, ${HLA}; SMP_REQ: ${THEIRS}, REF_CODE = Q1, ACK_ID = A9;`);
  expectOnlyOnEmdis(desk, 'MSG_ACK: ACK_ID = A9;');
  expect(desk.hub('MSG_ACK: ACK_ID = OTHER;').emdis).toBeUndefined();
  for (const type of ['SMP_ARR', 'SMP_INFO', 'IDM_RES', 'NO_RES'])
    expectOnlyOnEmdis(desk, `${type}: ${THEIRS}, REF_CODE = Q1;`);
  expectOnlyOnEmdis(desk, `DONOR_CB: ${THEIRS}, D_STATUS = AV;`);

  const request = written(desk.partner('typingRequest', named()), 'TYP_REQ');
  expect(request).toMatchObject({ P_ID: 'XBP7', D_ID: 'XA55', REF_CODE: expect.stringMatching(/^MC/) });
  const denied = desk.hub(`MSG_DEN: MSG_CODE = TYP_REQ, P_ID = XBP7, REF_CODE = ${request.REF_CODE}, REMARK = No;`);
  expect([denied.posts[0]!.body.organisationResponse.responseType, passed(denied)]).toEqual(['deny', []]);
});

test('with an empty list and no request on EMDIS, nothing goes there', () => {
  const desk = keeping('sample');
  keep(desk);
  const seen = desk.hub(
    `NEW_ADD: INST_ID = XAFIN1, ${ADDRESS}; PAT_UPD: P_ID = XA1, ${HLA}; ${TYP_REQ} DONOR_CB: ${THEIRS}; ADMIN: ACTION = X;
     TXT_MSG: TXT_LINE1 = Hello; SMP_ARR: ${THEIRS}, REF_CODE = Q9; MSG_ACK: ACK_ID = A1; ${STOP}`,
  );
  expect(seen.emdis).toBeUndefined();
});

test('EMDIS gets the address, patient and status that it has missed, once, before a kept request', () => {
  const desk = keeping();
  desk.hub('PAT_STAT: P_ID = XA1, P_NEW_STAT = ACT;');
  keep(desk, 'typing');
  expect(passed(desk.hub(TYP_REQ))).toEqual(['NEW_ADD', 'PAT_UPD', 'PAT_STAT', 'TYP_REQ']);
  expect(passed(desk.hub(TYP_REQ.replace('R1', 'R2')))).toEqual(['TYP_REQ']);

  keep(desk);
  const update = (weight: number) => `PAT_UPD: P_ID = XA1, ${HLA}, P_WEIGHT = ${weight};`;
  expect(desk.hub(update(70))).toMatchObject({ emdis: [`${update(70)}\n`], patients: [{ weight: 70 }] });
  expect(passed(desk.hub(`NEW_ADD: INST_ID = XAFIN1, ${ADDRESS}, FAX = 1;`))).toEqual(['NEW_ADD']);
  desk.emdis(`TYP_RES: ${PAIR}, REF_CODE = R1; NO_RES: ${PAIR}, REF_CODE = R2;`);
  expect(passed(desk.hub('PAT_STAT: P_ID = XA1, P_NEW_STAT = STP;'))).toEqual(['PAT_STAT']);
  expect(desk.hub(update(71)).emdis).toBeUndefined();
  keep(desk, 'typing');
  const again = desk.hub(TYP_REQ.replace('R1', 'R3'));
  expect(passed(again)).toEqual(['PAT_UPD', 'TYP_REQ']);
  expect(again.emdis![0]).toMatch(/P_WEIGHT = "?71/);
});

test('with everything kept, WMDA hears of a patient only once a request goes there', () => {
  const desk = new Desk({ partner: { keepOnEmdis: ALL } });
  const first = desk.hub(
    `NEW_ADD: INST_ID = XAFIN1, ${ADDRESS}; PAT_UPD: P_ID = XA1, ${HLA}; PAT_STAT: P_ID = XA1, P_NEW_STAT = ACT;`,
  );
  expect([passed(first), first.patients]).toEqual([['NEW_ADD', 'PAT_UPD', 'PAT_STAT'], []]);
  keep(desk, 'workup');
  const later = desk.hub(TYP_REQ);
  expect([later.patients.length, paths(later), passed(later)]).toEqual([1, ['extendedTypingRequestRequest'], []]);
});

test('a patient that only EMDIS can take is not denied, and is not replaced by older data on either way', () => {
  const desk = keeping('reservation');
  const seen = desk.hub('PAT_UPD: P_ID = XA1, HLA_NOM_VER = 2, P_DNA_A1 = 0201, P_B1 = 8, P_DR1 = 3;');
  expect([seen.states, passed(seen), typesOf(seen)]).toEqual([['done'], ['PAT_UPD'], ['WARNING']]);
  expectOnlyOnEmdis(desk, RSV_REQ);
  expect(desk.hub(TYP_REQ).states).toEqual(['refused PATIENT_REJECTED']);
  desk.hub(`PAT_UPD: P_ID = XA1, ${HLA};`);
  expect(desk.hub(TYP_REQ).states).toEqual(['done']);
});

test("WMDA's rejection of a patient whom EMDIS has is a WARNING", () => {
  const desk = new Desk({ partner: { keepOnEmdis: ['sample'] } });
  desk.rehearsal.receiver = ({ queue }) =>
    queue === 'wmda' ? { fate: 'rejected', code: 'WMDA_REJECTED', cause: 'No' } : { fate: 'delivered' };
  expect(typesOf(desk.hub(`PAT_UPD: P_ID = XA1, ${HLA};`))).toEqual(['WARNING']);
});

test('STP reaches EMDIS at once and once only, while it waits for a post on the other side', () => {
  const desk = keeping('reservation');
  const { receiver } = desk.rehearsal;
  desk.rehearsal.receiver = (delivery) => (delivery.queue === 'wmda' ? undefined : receiver(delivery));
  const first = desk.hub(TYP_REQ + STOP + RSV_REQ);
  expect([first.states[1], passed(first)]).toEqual(['waiting AWAITING_POST', ['PAT_STAT', 'RSV_REQ']]);
  desk.rehearsal.receiver = receiver;
  desk.rehearsal.run();
  const later = desk.look();
  expect([paths(later), passed(later), later.hub]).toEqual([['requestCancellationRequest'], [], []]);
});

test('a REF_CODE names one request across both ways', () => {
  const desk = keeping('typing');
  desk.hub(TYP_REQ + RSV_REQ);
  keep(desk, 'workup');
  expectOnlyOnEmdis(desk, TYP_REQ);
  for (const fml of [RSV_REQ.replace('R2', 'R1'), WOR_REQ.replace('W1', 'R2')]) {
    const seen = desk.hub(fml);
    expect([seen.states, seen.posts, passed(seen)]).toEqual([['refused REF_CODE_IN_USE'], [], []]);
  }
  desk.emdis(`TXT_MSG: ${THEIRS};`);
  desk.partner('typingRequest', named());
  expect(desk.emdis(`IDM_REQ: ${THEIRS}, REF_CODE = Q1;`).states).toEqual(['held REF_CODE_ON_BOTH_WAYS']);
});

test('a request that the partner denied on EMDIS can go the other way', () => {
  const desk = keeping('typing');
  desk.hub(TYP_REQ);
  desk.emdis('MSG_DEN: MSG_CODE = TYP_REQ, P_ID = XA1, REF_CODE = R1;');
  keep(desk);
  expect(paths(desk.hub(TYP_REQ))).toEqual(['extendedTypingRequestRequest']);
});

test('a reservation on EMDIS is not released while a request is open on Match-Connect', () => {
  const desk = keeping('reservation');
  desk.hub(RSV_REQ + TYP_REQ);
  desk.emdis(`RSV_RES: ${PAIR}, REF_CODE = R2, CONFIRM = Y;`);
  const early = desk.hub(RELEASE);
  expect([passed(early), written(early, 'WARNING').REMARK]).toEqual([[], expect.stringContaining('R1')]);
  desk.hub(`REQ_CAN: ${PAIR}, REF_CODE = R1, REQ_TYPE = TYP;`);
  expectOnlyOnEmdis(desk, RELEASE);
});

test('a work-up on EMDIS keeps a reservation on Match-Connect from REQ_CAN and from STP', () => {
  const desk = keeping('workup');
  const [{ id }] = desk.hub(RSV_REQ + WOR_REQ).posts as [Seen['posts'][0]];
  desk.partner('reservationResponse', { response: { referenceMessageId: id, confirmed: true } });
  const seen = desk.hub(RELEASE + STOP);
  expect(paths(seen).filter((path) => /release/i.test(path))).toEqual([]);
  expect([passed(seen), written(seen, 'WARNING').REMARK]).toEqual([['PAT_STAT'], expect.stringContaining('W1')]);
});

test('STP on EMDIS draws a WARNING if the donor is in work-up on Match-Connect', () => {
  const desk = keeping('reservation');
  desk.hub(RSV_REQ + WOR_REQ);
  const seen = desk.hub(STOP);
  expect([passed(seen), written(seen, 'WARNING').REMARK]).toEqual([['PAT_STAT'], expect.stringContaining('XB4711')]);
});

test("a partner's release does not call a donor free who has an open request on EMDIS", () => {
  const desk = new Desk();
  desk.emdis(`WOR_REQ: ${THEIRS}, REF_CODE = W1;`);
  desk.partner('typingRequest', named(), { referenceMessageId: 'first' });
  const seen = desk.partner('release', { request: { referenceMessageId: 'first' } });
  expect(textOf(seen)).toContain('W1 for this donor is still open on EMDIS');
});

/** Discards the latest file of that type for the old ECS, and gives the types that tell the hub. */
function discard({ rehearsal, mappings }: Desk, type: string): string[] {
  const forEcs = rehearsal.deliveries.flatMap(({ delivery }) => (delivery.queue === 'legacy' ? delivery : []));
  const { bytes, encoding, sequel } = forEcs.findLast((one) => one.type === type)!;
  const { facts, now } = rehearsal;
  const entry = { id: '999', receivedAt: now, expired: false };
  const scene = { mappings, facts, now, entry, partner: mappings.partners[0]! };
  return discardForEcs(bytes, encoding, sequel, scene).deliveries.map((one) => one.type);
}

test.each(['NEW_ADD', 'PAT_UPD', 'PAT_STAT'])('a discarded %s is written again before the next request', (type) => {
  const desk = keeping();
  keep(desk, 'typing');
  desk.hub(`PAT_STAT: P_ID = XA1, P_NEW_STAT = ACT; ${TYP_REQ}`);
  expect(discard(desk, type)).toEqual(['WARNING']);
  expect(passed(desk.hub(TYP_REQ.replace('R1', 'R2')))).toEqual([type, 'TYP_REQ']);
});

test('a discarded request is denied, and can go the other way', () => {
  const desk = keeping('typing');
  desk.hub(`${TYP_REQ} WARNING: MSG_CODE = TYP_RES, REMARK = Late;`);
  expect([discard(desk, 'WARNING'), discard(desk, 'TYP_REQ')]).toEqual([[], ['MSG_DEN']]);
  keep(desk);
  expect(paths(desk.hub(TYP_REQ))).toEqual(['extendedTypingRequestRequest']);
});

test.each<[List, object]>([
  [['search'], { P_MAX_DON_DR: '50' }],
  [['sample'], { P_MAX_DON_AB: '0', P_MAX_DON_CB: '0', P_MAX_DON_DR: '0' }],
])("keeping %j, a request from Match-Connect leaves the partner's patient with the limits %j", (list, limits) => {
  const desk = keeping(...list);
  desk.emdis(`PAT_UPD: P_ID = XBP7, ${HLA}, P_MAX_DON_DR = 50, P_MAX_DON_CB = many; TXT_MSG: ${THEIRS};`);
  const update = Object.entries(written(desk.partner('typingRequest', named()), 'PAT_UPD'));
  expect(Object.fromEntries(update.filter(([name]) => name.startsWith('P_MAX')))).toEqual(limits);
});

test("a PAT_UPD from the directory has the latest data, but never another partner's limits", () => {
  const desk = keeping('search', 'typing');
  desk.hub(`PAT_UPD: P_ID = XA1, ${HLA}, P_MAX_DON_DR = 50;`);
  desk.hub(`PAT_UPD: P_ID = XA1, ${HLA}, P_WEIGHT = 71, P_MAX_DON_DR = 0, P_MAX_DON_CB = 0;`, 'XC');
  const update = desk.hub(TYP_REQ).emdis!.find((file) => file.startsWith('PAT_UPD'))!;
  expect(update.match(/P_(WEIGHT|MAX\w+) = "\d+"/g)).toEqual(['P_WEIGHT = "71"', 'P_MAX_DON_DR = "50"']);
});
