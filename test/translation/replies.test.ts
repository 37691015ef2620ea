import { InMemoryGateway } from './in-memory-gateway';
import { ask, cancel, gatewayWithPatient, endPosts, OURS, paths, response, STOP, typing } from './replies-setting';

const ACK = { type: 'MSG_ACK', ACK_ID: 'A1', ACK_DATE: '20270112' };
const ABOUT = { MSG_CODE: 'TYP_REQ', ...OURS, REF_CODE: 'R1' };

test('MSG_ACK comes once, when Match-Connect has accepted', () => {
  const gateway = gatewayWithPatient();
  const resume = endPosts(gateway);
  expect(gateway.hub(typing('R1', ', ACK_ID = A1')).hub).toEqual([]);
  expect(resume().hub).toEqual([ACK]);
  const id = gateway.rehearsal.facts.correlation('3')!.referenceMessageId!;
  expect(gateway.partner('messageResponse', response(id, 'acknowledge'))).toMatchObject({
    hub: [],
    posts: [],
    acknowledged: [],
  });
});

test('by mapping MSG_ACK comes once, when the partner acknowledges', () => {
  const gateway = gatewayWithPatient({ partner: { acknowledge: 'partner' } });
  const { hub, posts } = gateway.hub(typing('R1', ', ACK_ID = A1'));
  const acknowledge = () => gateway.partner('messageResponse', response(posts[0]!.id!, 'acknowledge')).hub;
  expect([hub, acknowledge(), acknowledge()]).toEqual([[], [ACK], []]);
});

test.each([
  ['WARNING', { remarks: ['Odd'] }, []],
  [
    'MSG_DEN',
    { status: 'rejected' as const, code: 'WMDA_REJECTED' as const, cause: 'HTTP 400', detail: 'Odd' },
    ['extendedTypingRequestRequest'],
  ],
])("WMDA's words become %s, and only a denial frees the REF_CODE", (type, result, again) => {
  const gateway = gatewayWithPatient();
  const resume = endPosts(gateway, result);
  expect(gateway.hub(typing('R1')).hub).toEqual([{ type, ...ABOUT, ORG_DEN: 'Match-Connect', REMARK: 'Odd' }]);
  resume();
  expect(paths(gateway.hub(typing('R1')))).toEqual(again);
});

test.each([
  ['warning', 'WARNING', []],
  ['deny', 'MSG_DEN', ['extendedTypingRequestRequest']],
])("a partner's %s becomes %s and is not answered", (responseType, type, again) => {
  const gateway = gatewayWithPatient();
  const seen = gateway.partner('messageResponse', response(ask(gateway, typing('R1')), responseType, 'Odd'));
  expect(seen.hub).toEqual([{ type, ...ABOUT, ORG_DEN: 'XB', REMARK: 'Odd' }]);
  expect([seen.posts, seen.acknowledged]).toEqual([[], []]);
  expect(paths(gateway.hub(typing('R1')))).toEqual(again);
});

test('a denied cancellation is held, and its request is open again', () => {
  const gateway = gatewayWithPatient();
  gateway.hub(typing('R1'));
  const seen = gateway.partner('messageResponse', response(ask(gateway, cancel('R1', 'TYP')), 'deny'));
  expect(seen).toMatchObject({ states: ['held WITHDRAWAL_DENIED'], hub: [{ type: 'MSG_DEN', MSG_CODE: 'REQ_CAN' }] });
  expect(paths(gateway.hub(STOP))).toEqual(['requestCancellationRequest']);
});

test.each(['WARNING', 'MSG_DEN'])('a %s that fits nothing is held, never answered', (type) => {
  const seen = new InMemoryGateway().hub(`${type}: MSG_CODE = TYP_REQ, REF_CODE = R9, ORG_DEN = XA, REMARK = "Odd";`);
  expect(seen).toMatchObject({ states: ['held MESSAGE_UNKNOWN'], hub: [], posts: [] });
});

test('a deny that fits nothing is held, never answered', () => {
  const seen = new InMemoryGateway().partner('messageResponse', response('unknown', 'deny'));
  expect(seen).toMatchObject({ states: ['held MESSAGE_UNKNOWN'], hub: [], posts: [], acknowledged: [] });
});
