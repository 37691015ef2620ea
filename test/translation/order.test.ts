import { InMemoryGateway } from './in-memory-gateway';
import {
  ABOUT_OURS,
  ABOUT_THEIRS,
  address,
  cancel,
  gatewayWithPatient,
  endPosts,
  IDS,
  paths,
  states,
  theirCancellation,
  theirTyping,
  typing,
} from './replies-setting';

const WAITS = typing('R1', '', 'XAFIN2');
const WAITING = expect.stringMatching(/^waiting/);

test('a message that waits delays only its own pair, and not what it waits for', () => {
  const gateway = gatewayWithPatient();
  const otherDonor = typing('R3').replace(IDS, 'P_ID = XA1, D_ID = XB815, D_GRID = 9992000000000081505');
  expect(gateway.hub(WAITS + typing('R2') + otherDonor).states).toEqual([WAITING, 'waiting BEHIND', 'done']);
  expect(gateway.hub(address('XAFIN2')).posts.map(({ body }) => body.request.requestId)).toEqual(['R1', 'R2']);
});

test('when the wait ends the request is refused, and the next one goes', () => {
  const gateway = gatewayWithPatient();
  gateway.hub(WAITS + typing('R2'));
  expect(gateway.expire()).toMatchObject({
    hub: [{ type: 'MSG_DEN', REF_CODE: 'R1' }],
    posts: [{ body: { request: { requestId: 'R2' } } }],
  });
});

test('REQ_CAN passes, and withdraws only its own request', () => {
  const gateway = gatewayWithPatient();
  gateway.hub(typing('R0'));
  expect(paths(gateway.hub(WAITS + cancel('R0', 'TYP')))).toEqual(['requestCancellationRequest']);
  const seen = gateway.hub(typing('R2') + cancel('R1', 'TYP'));
  expect(seen.posts).toMatchObject([{ body: { request: { requestId: 'R2' } } }]);
  expect(gateway.hub(address('XAFIN2')).posts).toEqual([]);
});

test('nothing overtakes a cancellation that waits for its post', () => {
  const gateway = gatewayWithPatient();
  const resume = endPosts(gateway);
  gateway.hub(typing('R1') + cancel('R1', 'TYP') + typing('R2'));
  expect(paths(resume())).toEqual(['requestCancellationRequest', 'extendedTypingRequestRequest']);
});

describe("a partner's cancellation", () => {
  function withHeldRequest(): InMemoryGateway {
    const gateway = new InMemoryGateway({ local: { donorIdFromGrid: undefined } });
    gateway.partner('typingRequest', theirTyping());
    gateway.partner('typingRequest', theirTyping());
    gateway.expire();
    return gateway;
  }

  test('withdraws both copies of a held request', () => {
    const gateway = withHeldRequest();
    expect(gateway.partner('cancellation', theirCancellation('in-2'))).toMatchObject({
      hub: [],
      acknowledged: ['in-3'],
    });
    expect(states(gateway)).toEqual(['done WITHDRAWN', 'done WITHDRAWN', 'done']);
  });

  test.each([{ donor: ABOUT_OURS.donor }, { patient: { wmdaId: 9 } }])('withdraws nothing if it names %j', (other) => {
    const gateway = withHeldRequest();
    const seen = gateway.partner('cancellation', theirCancellation('in-1', { ...ABOUT_THEIRS, ...other }));
    expect(seen.states).toEqual([expect.stringMatching(/^held .*CONTRADICTION/)]);
    expect(states(gateway)).not.toContain('done WITHDRAWN');
  });

  test('reaches the hub when it cites the waiting copy of a request that the hub has', () => {
    const gateway = new InMemoryGateway();
    gateway.partner('typingRequest', theirTyping());
    const unknown = { ...ABOUT_THEIRS, message: { referenceMessageId: 'unseen', resultType: 'sampleArrival' } };
    // The reminder waits for a post that is under way, and the copy of the request behind it.
    gateway.rehearsal.receiver = ({ type }) => (type === 'text' ? undefined : { status: 'delivered' });
    const { patient, donor } = gateway.rehearsal.facts.correlation('1')!;
    gateway.hub(`TXT_MSG: P_ID = ${patient}, D_ID = ${donor}, TXT_LINE1 = Hello;`);
    expect(gateway.partner('reminder', unknown).states).toEqual(['waiting AWAITING_POSTS']);
    expect(gateway.partner('typingRequest', theirTyping()).states).toEqual(['waiting BEHIND']);
    expect(gateway.partner('cancellation', theirCancellation('in-3')).hub).toMatchObject([
      { type: 'REQ_CAN', REF_CODE: 'T1' },
    ]);
  });
});
