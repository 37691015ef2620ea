import { InMemoryGateway } from './in-memory-gateway';
import {
  ABOUT_OURS,
  ABOUT_THEIRS,
  ask,
  gatewayWithPatient,
  IDS,
  OURS,
  posted,
  text,
  theirRequest,
  THEIRS,
  theirTyping,
  TO_XB,
  types,
  typing,
  workup,
} from './replies-setting';

describe.each([
  ['TYP_RES', 'extendedTypingResponse'],
  ['SMP_ARR', 'sampleArrival'],
  ['SMP_RES', 'sampleResponse'],
  ['IDM_RES', 'infectiousDiseaseMarkerResult'],
  ['RSV_RES', 'reservationResponse'],
])('a reminder of %s', (RES_TYPE, resultType) => {
  const expirationDate = '2027-02-01T00:00:00Z';

  test('goes out with the ids of its request', () => {
    const gateway = gatewayWithPatient();
    const referenceMessageId = ask(gateway, typing('R1'));
    expect(posted(gateway.hub(`RES_REM: REF_CODE = R1, RES_TYPE = ${RES_TYPE}, EXPI_DATE = 20270201;`))).toEqual([
      ['resultReminderRequest', { message: { referenceMessageId, resultType, expirationDate }, ...TO_XB }],
    ]);
  });

  test('comes in, also twice', () => {
    const gateway = new InMemoryGateway();
    gateway.partner('typingRequest', theirTyping());
    const reminder = { message: { referenceMessageId: 'in-1', resultType, expirationDate }, ...ABOUT_THEIRS };
    const expected = [{ type: 'RES_REM', ...THEIRS, REF_CODE: 'T1', RES_TYPE, EXPI_DATE: '20270201' }];
    expect(gateway.partner('reminder', reminder).hub).toEqual(expected);
    expect(gateway.partner('reminder', reminder).hub).toEqual(expected);
  });
});

test('a reminder of another result goes as text, both ways', () => {
  const gateway = gatewayWithPatient();
  gateway.hub(workup('R1'));
  expect(gateway.hub('RES_REM: REF_CODE = R1, RES_TYPE = MARR_STAT;').posts).toMatchObject([
    { path: 'infoMessageRequest', body: { request: { text: expect.stringContaining('RES_TYPE: MARR_STAT') } } },
  ]);
  gateway.partner('typingRequest', theirTyping());
  const { hub } = gateway.partner('reminder', { message: { referenceMessageId: 'in-1', resultType: 'other' } });
  expect(hub.map(text)).toEqual([['Match-Connect reminder T1:', 'resultType: other']]);
});

test('TXT_MSG joins its lines, and is refused without a donor', () => {
  const gateway = gatewayWithPatient();
  expect(posted(gateway.hub(`TXT_MSG: ${IDS}, TXT_LINE1 = "One", TXT_LINE10 = "Ten", TXT_LINE2 = "Two";`))).toEqual([
    ['infoMessageRequest', { request: { text: 'One\nTwo\nTen' }, ...TO_XB, receivingRegistry: '9992' }],
  ]);
  expect(gateway.hub('TXT_MSG: P_ID = XA1, TXT_LINE1 = "One";')).toMatchObject({
    posts: [],
    hub: [{ type: 'MSG_DEN', MSG_CODE: 'TXT_MSG', REMARK: expect.stringContaining('D_ID') }],
  });
});

test('a text comes in lines of 60, 20 to a message', () => {
  const gateway = gatewayWithPatient();
  gateway.hub(typing('R1'));
  const { hub } = gateway.partner('text', { request: { text: 'x'.repeat(60 * 21 + 1) + '\nEnd' }, ...ABOUT_OURS });
  expect(hub).toMatchObject([
    { type: 'TXT_MSG', ...OURS },
    { type: 'TXT_MSG', ...OURS },
  ]);
  expect(hub.map(text)).toEqual([Array(20).fill('x'.repeat(60)), ['x'.repeat(60), 'x', 'End']]);
});

test('WOR_REQ is a generic request, and earns a WARNING', () => {
  const { posts, hub } = gatewayWithPatient().hub(workup('R1'));
  const reason = 'Work-up request (WOR_REQ)\nWOR_REQ_TYPE: PBSC\nPROP_DATE: 20270301\nALTER_DATE1: 20270308';
  expect(posts).toMatchObject([
    { path: 'genericRequestRequest', body: { request: { requestId: 'R1', reason }, ...TO_XB } },
  ]);
  expect(hub).toMatchObject([
    { type: 'WARNING', MSG_CODE: 'WOR_REQ', REF_CODE: 'R1', REMARK: expect.stringContaining('as text') },
  ]);
});

test('a generic request is a patient and a text, and MARR_STAT answers it as text', () => {
  const gateway = new InMemoryGateway();
  const seen = gateway.partner('genericRequest', theirRequest({ requestId: 'G1', reason: 'Work-up in March' }));
  expect(types(seen)).toEqual(['PAT_UPD', 'PAT_STAT', 'TXT_MSG']);
  expect(text(seen.hub[2])).toEqual(['Generic request G1:', 'Work-up in March']);
  const { posts, hub } = gateway.hub('MARR_STAT: P_ID = XBP77, D_ID = XA815, REF_CODE = G1, EXAM_DATE = 20270301;');
  const request = { referenceMessageId: 'in-1', text: expect.stringContaining('EXAM_DATE: 20270301') };
  expect(posts).toMatchObject([{ path: 'infoMessageRequest', body: { request, ...ABOUT_THEIRS } }]);
  expect(hub).toMatchObject([{ type: 'WARNING', MSG_CODE: 'MARR_STAT' }]);
});
