import type { Partner } from '../../src/config/mapping';
import { discardForEcs } from '../../src/translation/legacy/discard';
import { InMemoryGateway, type Seen } from '../translation/in-memory-gateway';
import {
  ADDRESS,
  HLA,
  OUR_GRID,
  PAIR,
  readyGateway,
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

const keeping = (...keepOnEmdis: List) => readyGateway({ partner: { keepOnEmdis } });
const keep = (gateway: InMemoryGateway, ...list: List) => void (gateway.mappings.partners[0]!.keepOnEmdis = list);
const passed = ({ emdis = [] }: Seen) => emdis.map((file) => /^\w+/.exec(file)![0]);
const paths = ({ posts }: Seen) => posts.map(({ path }) => path);

function expectOnlyOnEmdis(gateway: InMemoryGateway, fml: string): void {
  expect(gateway.hub(fml)).toMatchObject({ states: ['done'], emdis: [`${fml}\n`], posts: [], hub: [] });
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
  const gateway = keeping('typing');
  gateway.hub(TYP_REQ);
  keep(gateway);
  gateway.emdis(`TYP_RES: ${PAIR}, REF_CODE = R1;`);
  expectOnlyOnEmdis(gateway, 'RES_REM: REF_CODE = R1, RES_TYPE = TYP_RES;');
  expectOnlyOnEmdis(gateway, `TXT_MSG: ${PAIR}, TXT_LINE1 = Thanks;`);
  expectOnlyOnEmdis(gateway, `WARNING: ${PAIR}, MSG_CODE = TYP_RES, REF_CODE = R1, REMARK = Late;`);
  expectOnlyOnEmdis(gateway, `REQ_CAN: ${PAIR}, REF_CODE = R1, REQ_TYPE = TYP;`);

  expect(paths(gateway.hub(TYP_REQ.replace('R1', 'R3')))).toEqual(['extendedTypingRequestRequest']);
  keep(gateway, ...ALL);
  const cancelled = gateway.hub(`REQ_CAN: ${PAIR}, REF_CODE = R3, REQ_TYPE = TYP;`);
  expect([paths(cancelled), passed(cancelled)]).toEqual([['requestCancellationRequest'], []]);
});

test('a request that came on EMDIS is answered there, and its ids hold on Match-Connect', () => {
  const gateway = new InMemoryGateway();
  gateway.emdis(`PAT_UPD: P_ID = XBP7, ${HLA}; SMP_REQ: ${THEIRS}, REF_CODE = Q1, ACK_ID = A9;`);
  expectOnlyOnEmdis(gateway, 'MSG_ACK: ACK_ID = A9;');
  expect(gateway.hub('MSG_ACK: ACK_ID = OTHER;').emdis).toBeUndefined();
  for (const type of ['SMP_ARR', 'SMP_INFO', 'IDM_RES', 'NO_RES'])
    expectOnlyOnEmdis(gateway, `${type}: ${THEIRS}, REF_CODE = Q1;`);
  expectOnlyOnEmdis(gateway, `DONOR_CB: ${THEIRS}, D_STATUS = AV;`);

  const request = written(gateway.partner('typingRequest', named()), 'TYP_REQ');
  expect(request).toMatchObject({ P_ID: 'XBP7', D_ID: 'XA55', REF_CODE: expect.stringMatching(/^MC/) });
  const denied = gateway.hub(`MSG_DEN: MSG_CODE = TYP_REQ, P_ID = XBP7, REF_CODE = ${request.REF_CODE}, REMARK = No;`);
  expect([denied.posts[0]!.body.organisationResponse.responseType, passed(denied)]).toEqual(['deny', []]);
});

test('with an empty list and no request on EMDIS, nothing goes there', () => {
  const gateway = keeping('sample');
  keep(gateway);
  const seen = gateway.hub(
    `NEW_ADD: INST_ID = XAFIN1, ${ADDRESS}; PAT_UPD: P_ID = XA1, ${HLA}; ${TYP_REQ} DONOR_CB: ${THEIRS}; ADMIN: ACTION = X;
     TXT_MSG: TXT_LINE1 = Hello; SMP_ARR: ${THEIRS}, REF_CODE = Q9; MSG_ACK: ACK_ID = A1; ${STOP}`,
  );
  expect(seen.emdis).toBeUndefined();
});

test('EMDIS gets the address, patient and status that it has missed, once, before a kept request', () => {
  const gateway = keeping();
  gateway.hub('PAT_STAT: P_ID = XA1, P_NEW_STAT = ACT;');
  keep(gateway, 'typing');
  expect(passed(gateway.hub(TYP_REQ))).toEqual(['NEW_ADD', 'PAT_UPD', 'PAT_STAT', 'TYP_REQ']);
  expect(passed(gateway.hub(TYP_REQ.replace('R1', 'R2')))).toEqual(['TYP_REQ']);

  keep(gateway);
  const update = (weight: number) => `PAT_UPD: P_ID = XA1, ${HLA}, P_WEIGHT = ${weight};`;
  expect(gateway.hub(update(70))).toMatchObject({ emdis: [`${update(70)}\n`], patients: [{ weight: 70 }] });
  expect(passed(gateway.hub(`NEW_ADD: INST_ID = XAFIN1, ${ADDRESS}, FAX = 1;`))).toEqual(['NEW_ADD']);
  gateway.emdis(`TYP_RES: ${PAIR}, REF_CODE = R1; NO_RES: ${PAIR}, REF_CODE = R2;`);
  expect(passed(gateway.hub('PAT_STAT: P_ID = XA1, P_NEW_STAT = STP;'))).toEqual(['PAT_STAT']);
  expect(gateway.hub(update(71)).emdis).toBeUndefined();
  keep(gateway, 'typing');
  const again = gateway.hub(TYP_REQ.replace('R1', 'R3'));
  expect(passed(again)).toEqual(['PAT_UPD', 'TYP_REQ']);
  expect(again.emdis![0]).toMatch(/P_WEIGHT = "?71/);
});

test('with everything kept, WMDA hears of a patient only once a request goes there', () => {
  const gateway = new InMemoryGateway({ partner: { keepOnEmdis: ALL } });
  const first = gateway.hub(
    `NEW_ADD: INST_ID = XAFIN1, ${ADDRESS}; PAT_UPD: P_ID = XA1, ${HLA}; PAT_STAT: P_ID = XA1, P_NEW_STAT = ACT;`,
  );
  expect([passed(first), first.patients]).toEqual([['NEW_ADD', 'PAT_UPD', 'PAT_STAT'], []]);
  keep(gateway, 'workup');
  const later = gateway.hub(TYP_REQ);
  expect([later.patients.length, paths(later), passed(later)]).toEqual([1, ['extendedTypingRequestRequest'], []]);
});

test('a patient that only EMDIS can take is not denied, and is not replaced by older data on either way', () => {
  const gateway = keeping('reservation');
  const seen = gateway.hub('PAT_UPD: P_ID = XA1, HLA_NOM_VER = 2, P_DNA_A1 = 0201, P_B1 = 8, P_DR1 = 3;');
  expect([seen.states, passed(seen), typesOf(seen)]).toEqual([['done'], ['PAT_UPD'], ['WARNING']]);
  expectOnlyOnEmdis(gateway, RSV_REQ);
  expect(gateway.hub(TYP_REQ).states).toEqual(['refused PATIENT_REJECTED']);
  gateway.hub(`PAT_UPD: P_ID = XA1, ${HLA};`);
  expect(gateway.hub(TYP_REQ).states).toEqual(['done']);
});

test("WMDA's rejection of a patient whom EMDIS has is a WARNING", () => {
  const gateway = new InMemoryGateway({ partner: { keepOnEmdis: ['sample'] } });
  gateway.rehearsal.receiver = ({ queue }) =>
    queue === 'wmda' ? { status: 'rejected', code: 'WMDA_REJECTED', cause: 'No' } : { status: 'delivered' };
  expect(typesOf(gateway.hub(`PAT_UPD: P_ID = XA1, ${HLA};`))).toEqual(['WARNING']);
});

test('STP reaches EMDIS at once and once only, while it waits for a post on the other side', () => {
  const gateway = keeping('reservation');
  const { receiver } = gateway.rehearsal;
  gateway.rehearsal.receiver = (delivery) => (delivery.queue === 'wmda' ? undefined : receiver(delivery));
  const first = gateway.hub(TYP_REQ + STOP + RSV_REQ);
  expect([first.states[1], passed(first)]).toEqual(['waiting AWAITING_POST', ['PAT_STAT', 'RSV_REQ']]);
  gateway.rehearsal.receiver = receiver;
  gateway.rehearsal.run();
  const later = gateway.look();
  expect([paths(later), passed(later), later.hub]).toEqual([['requestCancellationRequest'], [], []]);
});

test('a REF_CODE names one request across both ways', () => {
  const gateway = keeping('typing');
  gateway.hub(TYP_REQ + RSV_REQ);
  keep(gateway, 'workup');
  expectOnlyOnEmdis(gateway, TYP_REQ);
  for (const fml of [RSV_REQ.replace('R2', 'R1'), WOR_REQ.replace('W1', 'R2')]) {
    const seen = gateway.hub(fml);
    expect([seen.states, seen.posts, passed(seen)]).toEqual([['refused REF_CODE_IN_USE'], [], []]);
  }
  gateway.emdis(`TXT_MSG: ${THEIRS};`);
  gateway.partner('typingRequest', named());
  expect(gateway.emdis(`IDM_REQ: ${THEIRS}, REF_CODE = Q1;`).states).toEqual(['held REF_CODE_ON_BOTH_WAYS']);
});

test('a request that the partner denied on EMDIS can go the other way', () => {
  const gateway = keeping('typing');
  gateway.hub(TYP_REQ);
  gateway.emdis('MSG_DEN: MSG_CODE = TYP_REQ, P_ID = XA1, REF_CODE = R1;');
  keep(gateway);
  expect(paths(gateway.hub(TYP_REQ))).toEqual(['extendedTypingRequestRequest']);
});

test('a reservation on EMDIS is not released while a request is open on Match-Connect', () => {
  const gateway = keeping('reservation');
  gateway.hub(RSV_REQ + TYP_REQ);
  gateway.emdis(`RSV_RES: ${PAIR}, REF_CODE = R2, CONFIRM = Y;`);
  const early = gateway.hub(RELEASE);
  expect([passed(early), written(early, 'WARNING').REMARK]).toEqual([[], expect.stringContaining('R1')]);
  gateway.hub(`REQ_CAN: ${PAIR}, REF_CODE = R1, REQ_TYPE = TYP;`);
  expectOnlyOnEmdis(gateway, RELEASE);
});

test('a work-up on EMDIS keeps a reservation on Match-Connect from REQ_CAN and from STP', () => {
  const gateway = keeping('workup');
  const [{ id }] = gateway.hub(RSV_REQ + WOR_REQ).posts as [Seen['posts'][0]];
  gateway.partner('reservationResponse', { response: { referenceMessageId: id, confirmed: true } });
  const seen = gateway.hub(RELEASE + STOP);
  expect(paths(seen).filter((path) => /release/i.test(path))).toEqual([]);
  expect([passed(seen), written(seen, 'WARNING').REMARK]).toEqual([['PAT_STAT'], expect.stringContaining('W1')]);
});

test('STP on EMDIS draws a WARNING if the donor is in work-up on Match-Connect', () => {
  const gateway = keeping('reservation');
  gateway.hub(RSV_REQ + WOR_REQ);
  const seen = gateway.hub(STOP);
  expect([passed(seen), written(seen, 'WARNING').REMARK]).toEqual([['PAT_STAT'], expect.stringContaining('XB4711')]);
});

test("a partner's release does not call a donor free who has an open request on EMDIS", () => {
  const gateway = new InMemoryGateway();
  gateway.emdis(`WOR_REQ: ${THEIRS}, REF_CODE = W1;`);
  gateway.partner('typingRequest', named(), { referenceMessageId: 'first' });
  const seen = gateway.partner('release', { request: { referenceMessageId: 'first' } });
  expect(textOf(seen)).toContain('W1 for this donor is still open on EMDIS');
});

/** Discards the latest file of that type for the old ECS, and gives the types that tell the hub. */
function discard({ rehearsal, mappings }: InMemoryGateway, type: string): string[] {
  const forEcs = rehearsal.deliveries.flatMap(({ delivery }) => (delivery.queue === 'legacy' ? delivery : []));
  const { bytes, encoding, afterDelivery } = forEcs.findLast((one) => one.type === type)!;
  const { facts, now } = rehearsal;
  const entry = { id: '999', receivedAt: now, expired: false };
  const translationContext = { mappings, facts, now, entry, partner: mappings.partners[0]! };
  return discardForEcs(bytes, encoding, afterDelivery, translationContext).deliveries.map((one) => one.type);
}

test.each(['NEW_ADD', 'PAT_UPD', 'PAT_STAT'])('a discarded %s is written again before the next request', (type) => {
  const gateway = keeping();
  keep(gateway, 'typing');
  gateway.hub(`PAT_STAT: P_ID = XA1, P_NEW_STAT = ACT; ${TYP_REQ}`);
  expect(discard(gateway, type)).toEqual(['WARNING']);
  expect(passed(gateway.hub(TYP_REQ.replace('R1', 'R2')))).toEqual([type, 'TYP_REQ']);
});

test('a discarded request is denied, and can go the other way', () => {
  const gateway = keeping('typing');
  gateway.hub(`${TYP_REQ} WARNING: MSG_CODE = TYP_RES, REMARK = Late;`);
  expect([discard(gateway, 'WARNING'), discard(gateway, 'TYP_REQ')]).toEqual([[], ['MSG_DEN']]);
  keep(gateway);
  expect(paths(gateway.hub(TYP_REQ))).toEqual(['extendedTypingRequestRequest']);
});

test.each<[List, object]>([
  [['search'], { P_MAX_DON_DR: '50' }],
  [['sample'], { P_MAX_DON_AB: '0', P_MAX_DON_CB: '0', P_MAX_DON_DR: '0' }],
])("keeping %j, a request from Match-Connect leaves the partner's patient with the limits %j", (list, limits) => {
  const gateway = keeping(...list);
  gateway.emdis(`PAT_UPD: P_ID = XBP7, ${HLA}, P_MAX_DON_DR = 50, P_MAX_DON_CB = many; TXT_MSG: ${THEIRS};`);
  const update = Object.entries(written(gateway.partner('typingRequest', named()), 'PAT_UPD'));
  expect(Object.fromEntries(update.filter(([name]) => name.startsWith('P_MAX')))).toEqual(limits);
});

test("a PAT_UPD from the directory has the latest data, but never another partner's limits", () => {
  const gateway = keeping('search', 'typing');
  gateway.hub(`PAT_UPD: P_ID = XA1, ${HLA}, P_MAX_DON_DR = 50;`);
  gateway.hub(`PAT_UPD: P_ID = XA1, ${HLA}, P_WEIGHT = 71, P_MAX_DON_DR = 0, P_MAX_DON_CB = 0;`, 'XC');
  const update = gateway.hub(TYP_REQ).emdis!.find((file) => file.startsWith('PAT_UPD'))!;
  expect(update.match(/P_(WEIGHT|MAX\w+) = "\d+"/g)).toEqual(['P_WEIGHT = "71"', 'P_MAX_DON_DR = "50"']);
});
