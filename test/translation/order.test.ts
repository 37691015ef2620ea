import { Desk } from './desk';
import {
  ABOUT_OURS,
  ABOUT_THEIRS,
  address,
  cancel,
  deskWithPatient,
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
  const desk = deskWithPatient();
  const otherDonor = typing('R3').replace(IDS, 'P_ID = XA1, D_ID = XB815, D_GRID = 9992000000000081505');
  expect(desk.hub(WAITS + typing('R2') + otherDonor).states).toEqual([WAITING, 'waiting BEHIND', 'done']);
  expect(desk.hub(address('XAFIN2')).posts.map(({ body }) => body.request.requestId)).toEqual(['R1', 'R2']);
});

test('when the wait ends the request is refused, and the next one goes', () => {
  const desk = deskWithPatient();
  desk.hub(WAITS + typing('R2'));
  expect(desk.expire()).toMatchObject({
    hub: [{ type: 'MSG_DEN', REF_CODE: 'R1' }],
    posts: [{ body: { request: { requestId: 'R2' } } }],
  });
});

test('REQ_CAN passes, and withdraws only its own request', () => {
  const desk = deskWithPatient();
  desk.hub(typing('R0'));
  expect(paths(desk.hub(WAITS + cancel('R0', 'TYP')))).toEqual(['requestCancellationRequest']);
  const seen = desk.hub(typing('R2') + cancel('R1', 'TYP'));
  expect(seen.posts).toMatchObject([{ body: { request: { requestId: 'R2' } } }]);
  expect(desk.hub(address('XAFIN2')).posts).toEqual([]);
});

test('nothing overtakes a cancellation that waits for its post', () => {
  const desk = deskWithPatient();
  const resume = endPosts(desk);
  desk.hub(typing('R1') + cancel('R1', 'TYP') + typing('R2'));
  expect(paths(resume())).toEqual(['requestCancellationRequest', 'extendedTypingRequestRequest']);
});

describe("a partner's cancellation", () => {
  function withHeldRequest(): Desk {
    const desk = new Desk({ local: { donorIdFromGrid: undefined } });
    desk.partner('typingRequest', theirTyping());
    desk.partner('typingRequest', theirTyping());
    desk.expire();
    return desk;
  }

  test('withdraws both copies of a held request', () => {
    const desk = withHeldRequest();
    expect(desk.partner('cancellation', theirCancellation('in-2'))).toMatchObject({ hub: [], acknowledged: ['in-3'] });
    expect(states(desk)).toEqual(['done WITHDRAWN', 'done WITHDRAWN', 'done']);
  });

  test.each([{ donor: ABOUT_OURS.donor }, { patient: { wmdaId: 9 } }])('withdraws nothing if it names %j', (other) => {
    const desk = withHeldRequest();
    const seen = desk.partner('cancellation', theirCancellation('in-1', { ...ABOUT_THEIRS, ...other }));
    expect(seen.states).toEqual([expect.stringMatching(/^held .*CONTRADICTION/)]);
    expect(states(desk)).not.toContain('done WITHDRAWN');
  });

  test('reaches the hub when it cites the waiting copy of a request that the hub has', () => {
    const desk = new Desk();
    desk.partner('typingRequest', theirTyping());
    const unknown = { ...ABOUT_THEIRS, message: { referenceMessageId: 'unseen', resultType: 'sampleArrival' } };
    // The reminder waits for a post that is under way, and the copy of the request behind it.
    desk.rehearsal.receiver = ({ type }) => (type === 'text' ? undefined : { fate: 'delivered' });
    const { patient, donor } = desk.rehearsal.facts.correlation('1')!;
    desk.hub(`TXT_MSG: P_ID = ${patient}, D_ID = ${donor}, TXT_LINE1 = Hello;`);
    expect(desk.partner('reminder', unknown).states).toEqual(['waiting AWAITING_POSTS']);
    expect(desk.partner('typingRequest', theirTyping()).states).toEqual(['waiting BEHIND']);
    expect(desk.partner('cancellation', theirCancellation('in-3')).hub).toMatchObject([
      { type: 'REQ_CAN', REF_CODE: 'T1' },
    ]);
  });
});
