import { InMemoryGateway } from './in-memory-gateway';
import {
  ABOUT_THEIRS,
  ask,
  cancel,
  confirm,
  gatewayWithPatient,
  IDS,
  paths,
  posted,
  reservation,
  responses,
  sample,
  text,
  theirCancellation,
  theirRequest,
  THEIRS,
  theirTyping,
  TO_XB,
  types,
  typing,
  workup,
} from './replies-setting';

describe('REQ_CAN from the hub', () => {
  test.each([
    ['TYP', typing('R1'), 'extendedTypingRequest'],
    ['BLS', sample('R1'), 'sampleRequest'],
    [
      'IDM',
      `IDM_REQ: ${IDS}, REF_CODE = R1, MARKER = "0100000000000", INST_PAY = XAFIN1;`,
      'infectiousDiseaseMarkerRequest',
    ],
    ['RSV', reservation('R1'), 'reservationRequest'],
    ['WOR', workup('R1'), 'genericRequest'],
  ])('cancels an open %s', (type, request, requestType) => {
    const gateway = gatewayWithPatient();
    const referenceMessageId = ask(gateway, request);
    expect(posted(gateway.hub(cancel('R1', type, ', REASON_CNCL = PDC, REMARK = "Sorry"')))).toEqual([
      [
        'requestCancellationRequest',
        { message: { referenceMessageId, requestType, reason: 'PDC', remark: 'Sorry' }, ...TO_XB },
      ],
    ]);
  });

  test('releases a confirmed reservation, with UNK for no reason', () => {
    const gateway = gatewayWithPatient();
    const referenceMessageId = ask(gateway, reservation('R1'));
    confirm(gateway, referenceMessageId);
    expect(posted(gateway.hub(cancel('R1', 'RSV')))).toEqual([
      ['reservationReleaseRequest', { request: { referenceMessageId, reason: 'UNK' }, ...TO_XB }],
    ]);
  });

  test.each(['BLS', 'RSV'])(
    'with %s cancels the open request that caused a reservation, and releases the donor',
    (type) => {
      const gateway = gatewayWithPatient();
      confirm(gateway, ask(gateway, sample('R1')));
      const seen = gateway.hub(cancel('R1', type));
      expect(paths(seen)).toEqual(['requestCancellationRequest', 'reservationReleaseRequest']);
      expect(seen.posts[0]!.body.message.requestType).toBe('sampleRequest');
      expect(paths(gateway.hub(cancel('R1', 'BLS')))).toEqual(['requestCancellationRequest']);
    },
  );

  test.each([
    ['an open request', typing('R2')],
    ['a work-up', workup('R2')],
    ['a request that waits', typing('R2', '', 'XAFIN2')],
  ])('does not release a donor with %s', (_, other) => {
    const gateway = gatewayWithPatient();
    confirm(gateway, ask(gateway, reservation('R1')));
    gateway.hub(other);
    const { posts, hub } = gateway.hub(cancel('R1', 'RSV'));
    expect(posts).toMatchObject([{ path: 'infoMessageRequest' }]);
    expect(posts[0]!.body.request.text).toContain('not released, because of the open request R2');
    expect(hub).toMatchObject([{ type: 'WARNING', MSG_CODE: 'REQ_CAN', REF_CODE: 'R1' }]);
  });

  test('in version 1 gives up RSV_REQ by a release, but not while another request is open', () => {
    const [alone, busy] = [gatewayWithPatient({ profile: 'v1' }), gatewayWithPatient({ profile: 'v1' })];
    alone.hub(reservation('R1'));
    busy.hub(reservation('R1') + typing('R2'));
    expect(paths(alone.hub(cancel('R1', 'RSV')))).toEqual([expect.stringMatching(/release/i)]);
    const seen = busy.hub(cancel('R1', 'RSV'));
    expect([paths(seen), types(seen)]).toEqual([[expect.not.stringMatching(/release/i)], ['WARNING']]);
  });

  test('is refused for an unknown request, held for another donor, and passed on when repeated', () => {
    const gateway = gatewayWithPatient();
    gateway.hub(typing('R1') + cancel('R1', 'TYP'));
    expect(gateway.hub(cancel('R9', 'TYP')).hub).toMatchObject([
      { type: 'MSG_DEN', MSG_CODE: 'REQ_CAN', REF_CODE: 'R9' },
    ]);
    const other = gateway.hub('REQ_CAN: P_ID = XA1, D_ID = XB9, REF_CODE = R1, REQ_TYPE = TYP;');
    expect(other).toMatchObject({ states: [expect.stringMatching(/^held/)], posts: [] });
    const again = gateway.hub(cancel('R1', 'TYP'));
    expect(paths(again)).toEqual(['requestCancellationRequest']);
    expect(JSON.stringify(again.accounts)).toContain('already cancelled');
  });
});

describe('from a partner', () => {
  const release = { request: { referenceMessageId: 'in-1', reason: 'PDC' }, ...ABOUT_THEIRS };
  const theirReservation = theirRequest({ requestId: 'T1', expirationDate: '2027-04-01T00:00:00Z' });

  test.each([
    ['cancellation', 'TYP', 'typingRequest', theirTyping(), theirCancellation('in-1')],
    ['release', 'TYP', 'typingRequest', theirTyping(), release],
    ['release', 'RSV', 'reservationRequest', theirReservation, release],
  ] as const)('a %s of %s is REQ_CAN', (type, REQ_TYPE, requestType, request, message) => {
    const gateway = new InMemoryGateway();
    gateway.partner(requestType, request);
    const { hub, acknowledged } = gateway.partner(type, message);
    expect(hub).toEqual([{ type: 'REQ_CAN', ...THEIRS, REF_CODE: 'T1', REQ_TYPE, REASON_CNCL: 'PDC' }]);
    expect(acknowledged).toEqual(['in-2']);
  });

  test('a release that cites a closed request says in text that the donor is free', () => {
    const gateway = new InMemoryGateway();
    gateway.partner('typingRequest', theirTyping());
    gateway.partner('cancellation', theirCancellation('in-1'));
    const { hub } = gateway.partner('release', release);
    expect(hub).toMatchObject([{ type: 'TXT_MSG', ...THEIRS }]);
    expect(text(hub[0]).join(' ')).toMatch(/released and free.*PDC/);
  });

  test('a cancellation of an unknown request is denied', () => {
    const seen = new InMemoryGateway().partner('cancellation', theirCancellation('unknown'));
    expect(responses(seen)).toMatchObject([{ referenceMessageId: 'in-1', responseType: 'deny' }]);
    expect(seen.hub).toEqual([]);
  });
});
