import { InMemoryGateway } from './in-memory-gateway';
import { readyGateway, TYP_REQ, typing } from './requests-fixtures';

function send(addressing: string, folder?: string) {
  const gateway = readyGateway({ partner: { otherIons: [9994] } });
  return gateway.look(gateway.rehearsal.fromHub(Buffer.from(TYP_REQ.replace(':', `: ${addressing},`)), folder));
}

test.each([
  ['HUB_SND = XA, HUB_RCV = XC', 9993],
  ['HUB_SND = xa, HUB_RCV = xb', 9992],
  ['REG_SND = 9991, REG_RCV = 9993', 9993],
  ['REG_SND = 9991, REG_RCV = 9994', 9992],
  ['HUB_SND = XA, HUB_RCV = XB, REG_SND = 9991, REG_RCV = 9992', 9992],
])('%s goes to %i', (addressing, receivingRegistry) => {
  expect(send(addressing).posts).toMatchObject([{ body: { receivingRegistry } }]);
});

test.each([
  ['HUB_RCV = XB, REG_RCV = 9993', undefined, 'refused ADDRESS_MISMATCH', ['MSG_DEN']],
  ['HUB_RCV = XB, REG_RCV = 1234', undefined, 'refused ADDRESS_MISMATCH', ['MSG_DEN']],
  ['HUB_SND = XA, REG_SND = 9992, HUB_RCV = XB', undefined, 'refused ADDRESS_MISMATCH', ['MSG_DEN']],
  ['HUB_RCV = XC', 'XB', 'refused ADDRESS_MISMATCH', ['MSG_DEN']],
  ['HUB_SND = XZ, HUB_RCV = XB', undefined, 'held SENDER_UNKNOWN', []],
  ['HUB_RCV = XZ', 'XB', 'held PARTNER_UNKNOWN', []],
  ['HUB_SND = XA', undefined, 'held PARTNER_UNKNOWN', []],
])('%s in the folder %s is %s', (addressing, folder, state, replies) => {
  expect(send(addressing, folder)).toMatchObject({
    states: [state],
    posts: [],
    hub: replies.map((type) => ({ type })),
  });
});

test('every statement for the hub has all four fields', () => {
  const gateway = new InMemoryGateway();
  gateway.partner('typingRequest', typing(), { sendingRegistry: '9993' });
  const all = { fields: { HUB_SND: 'XC', HUB_RCV: 'XA', REG_SND: '9993', REG_RCV: '9991' } };
  expect(gateway.rehearsal.deliveries[0]!.delivery).toMatchObject({ partner: 'XC', statements: [all, all, all, all] });
});

test.each([
  [{}, { sendingRegistry: 1234 }, 'held PARTNER_UNKNOWN'],
  [{}, { sendingRegistry: null }, 'held PARTNER_UNKNOWN'],
  [{}, { referenceMessageId: null }, 'held UNREADABLE'],
  [{ receivingRegistry: 9993 }, {}, 'held RECEIVER_UNKNOWN'],
])('a request with %j and the meta block %j is %s', (change, meta, state) => {
  const seen = new InMemoryGateway().partner('typingRequest', { ...typing(), ...change }, meta);
  expect(seen).toMatchObject({ states: [state], posts: [], hub: [] });
});
