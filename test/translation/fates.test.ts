import { FROM_HUB, FROM_PARTNER } from '../../src/translation/sources/handlers';
import { InMemoryGateway } from './in-memory-gateway';
import { text } from './replies-setting';

const EMDIS_TYPES = `TYP_REQ TYP_RES SMP_REQ SMP_ARR SMP_INFO SMP_RES IDM_REQ IDM_RES RSV_REQ RSV_RES RSV_NOT REQ_CAN
  NO_RES RES_REM DONOR_CB PAT_UPD PAT_STAT NEW_ADD MSG_ACK MSG_DEN WARNING TXT_MSG CBR_REQ CBU_FULL CBU_DIFF ALM_REQ
  ALM_RES MATCH_SUM PHEN_LIST WOR_REQ MARR_STAT ADMIN`.split(/\s+/);

test('all 32 EMDIS types and every type of a profile have a handler', () => {
  expect(Object.keys(FROM_HUB).sort()).toEqual([...EMDIS_TYPES].sort());
  expect(Object.keys(FROM_PARTNER).sort()).toEqual(Object.keys(new InMemoryGateway().mappings.profile.messages).sort());
});

test.each([
  'MATCH_SUM: P_ID = XBP77, MATCH_DATE = 20270112, TOTAL_AB = 3;',
  'PHEN_LIST: P_ID = XBP77;',
  'ALM_RES: P_ID = XBP77, REF_CODE = R1;',
  'MSG_ACK: ACK_ID = A1;',
])('%s is recorded', (fml) => {
  expect(new InMemoryGateway().hub(fml)).toMatchObject({ states: ['done'], posts: [], hub: [] });
});

test.each([
  ['ALM_REQ', 'P_ID = XA1, REF_CODE = R1'],
  ['ADMIN', 'ACTION = CBU_FULL'],
  ['NEW_THING', 'P_ID = XA1'],
])('%s is refused', (type, fields) => {
  expect(new InMemoryGateway().hub(`${type}: ${fields};`)).toMatchObject({
    states: [expect.stringMatching(/^refused/)],
    posts: [],
    hub: [{ type: 'MSG_DEN', MSG_CODE: type }],
  });
});

test.each([
  ['a type that WMDA adds', undefined, { messageType: 'workupRequest' }, 'held TYPE_UNKNOWN'],
  ['an unknown sender', 'text', { sendingRegistry: 1234 }, 'held PARTNER_UNKNOWN'],
  ['a ping', 'ping', {}, 'done'],
] as const)('%s gives nothing', (_, type, meta, state) => {
  const seen = new InMemoryGateway().partner(type, { text: 'Hello' }, meta);
  expect(seen).toMatchObject({ states: [state], posts: [], hub: [], acknowledged: [] });
});

test.each([
  ['alert', undefined, 'XB', 'Alert from WMDA:'],
  ['alertUpdate', 'XC', 'XC', 'Update of an alert from WMDA:'],
] as const)('an %s is one text and is not answered', (type, alertsFrom, sender, heading) => {
  const gateway = new InMemoryGateway({ local: { alertsFrom } });
  const seen = gateway.partner(type, { messageText: 'Down on Sunday' }, { sendingRegistry: undefined });
  expect(seen.hub.map(text)).toEqual([[heading, 'Down on Sunday']]);
  expect(gateway.rehearsal.deliveries.map(({ delivery }) => [delivery.queue, delivery.partner])).toEqual([
    ['hub', sender],
  ]);
});
