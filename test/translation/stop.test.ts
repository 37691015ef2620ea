import {
  address,
  ask,
  confirm,
  deskWithPatient,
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
  const desk = deskWithPatient();
  desk.hub(typing('R1'));
  expect(desk.hub(`PAT_STAT: P_ID = XA1, P_NEW_STAT = ${status};`)).toMatchObject({
    states: ['done'],
    posts: [],
    hub: [],
  });
});

test('STP cancels what is open and releases what is reserved, once', () => {
  const desk = deskWithPatient();
  const [reserved, open] = [ask(desk, reservation('R1')), ask(desk, typing('R2'))];
  confirm(desk, reserved);
  const message = { referenceMessageId: open, requestType: 'extendedTypingRequest', reason: 'PDC' };
  expect(posted(desk.hub(STOP))).toEqual([
    ['requestCancellationRequest', { message, ...TO_XB }],
    ['reservationReleaseRequest', { request: { referenceMessageId: reserved, reason: 'PDC' }, ...TO_XB }],
  ]);
  expect(desk.hub(STOP).posts).toEqual([]);
});

test('STP leaves a donor in work-up, and says what stays open', () => {
  const desk = deskWithPatient();
  confirm(desk, ask(desk, reservation('R1')));
  desk.hub(typing('R2') + workup('R3'));
  const hub = [{ type: 'WARNING', MSG_CODE: 'PAT_STAT', REMARK: expect.stringContaining('R2') }];
  expect(desk.hub(STOP)).toMatchObject({ posts: [], hub });
});

test('STP withdraws a request that waits', () => {
  const desk = deskWithPatient();
  expect(desk.hub(typing('R1', '', 'XAFIN2') + STOP).states).toEqual(['done WITHDRAWN', 'done']);
  expect(desk.hub(address('XAFIN2')).posts).toEqual([]);
});

test('STP waits for a post under way, and then cancels it', () => {
  const desk = deskWithPatient();
  const resume = endPosts(desk);
  expect(desk.hub(typing('R1') + STOP).states).toEqual(['done', 'waiting AWAITING_POST']);
  expect(paths(resume())).toEqual(['requestCancellationRequest']);
});

test('a denied release does not reopen the request that STP cancelled', () => {
  const desk = deskWithPatient();
  confirm(desk, ask(desk, sample('R1')));
  const [, release] = desk.hub(STOP).posts;
  expect(desk.partner('messageResponse', response(release!.id!, 'deny')).states).toEqual(['held WITHDRAWAL_DENIED']);
  expect(paths(desk.hub(STOP))).toEqual(['reservationReleaseRequest']);
});

test('STP releases a reservation whose first request was denied', () => {
  const desk = deskWithPatient();
  const [first, second] = [ask(desk, reservation('R1')), ask(desk, reservation('R2'))];
  confirm(desk, first);
  confirm(desk, second);
  desk.partner('messageResponse', response(first, 'deny'));
  expect(desk.hub(STOP).posts).toMatchObject([{ body: { request: { referenceMessageId: second } } }]);
});
