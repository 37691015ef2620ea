import {
  address,
  ask,
  confirm,
  gatewayWithPatient,
  endPosts,
  paths,
  posted,
  reservation,
  response,
  sample,
  STOP,
  TO_XB,
  typing,
  workup,
} from './replies-setting';

test.each(['PRE', 'ACT', 'SUS'])('%s leaves the requests', (status) => {
  const gateway = gatewayWithPatient();
  gateway.hub(typing('R1'));
  expect(gateway.hub(`PAT_STAT: P_ID = XA1, P_NEW_STAT = ${status};`)).toMatchObject({
    states: ['done'],
    posts: [],
    hub: [],
  });
});

test('STP cancels what is open and releases what is reserved, once', () => {
  const gateway = gatewayWithPatient();
  const [reserved, open] = [ask(gateway, reservation('R1')), ask(gateway, typing('R2'))];
  confirm(gateway, reserved);
  const message = { referenceMessageId: open, requestType: 'extendedTypingRequest', reason: 'PDC' };
  expect(posted(gateway.hub(STOP))).toEqual([
    ['requestCancellationRequest', { message, ...TO_XB }],
    ['reservationReleaseRequest', { request: { referenceMessageId: reserved, reason: 'PDC' }, ...TO_XB }],
  ]);
  expect(gateway.hub(STOP).posts).toEqual([]);
});

test('STP leaves a donor in work-up, and says what stays open', () => {
  const gateway = gatewayWithPatient();
  confirm(gateway, ask(gateway, reservation('R1')));
  gateway.hub(typing('R2') + workup('R3'));
  const hub = [{ type: 'WARNING', MSG_CODE: 'PAT_STAT', REMARK: expect.stringContaining('R2') }];
  expect(gateway.hub(STOP)).toMatchObject({ posts: [], hub });
});

test('STP withdraws a request that waits', () => {
  const gateway = gatewayWithPatient();
  expect(gateway.hub(typing('R1', '', 'XAFIN2') + STOP).states).toEqual(['done WITHDRAWN', 'done']);
  expect(gateway.hub(address('XAFIN2')).posts).toEqual([]);
});

test('STP waits for a post under way, and then cancels it', () => {
  const gateway = gatewayWithPatient();
  const resume = endPosts(gateway);
  expect(gateway.hub(typing('R1') + STOP).states).toEqual(['done', 'waiting AWAITING_POST']);
  expect(paths(resume())).toEqual(['requestCancellationRequest']);
});

test('a denied release does not reopen the request that STP cancelled', () => {
  const gateway = gatewayWithPatient();
  confirm(gateway, ask(gateway, sample('R1')));
  const [, release] = gateway.hub(STOP).posts;
  expect(gateway.partner('messageResponse', response(release!.id!, 'deny')).states).toEqual(['held WITHDRAWAL_DENIED']);
  expect(paths(gateway.hub(STOP))).toEqual(['reservationReleaseRequest']);
});

test('STP releases a reservation whose first request was denied', () => {
  const gateway = gatewayWithPatient();
  const [first, second] = [ask(gateway, reservation('R1')), ask(gateway, reservation('R2'))];
  confirm(gateway, first);
  confirm(gateway, second);
  gateway.partner('messageResponse', response(first, 'deny'));
  expect(gateway.hub(STOP).posts).toMatchObject([{ body: { request: { referenceMessageId: second } } }]);
});
