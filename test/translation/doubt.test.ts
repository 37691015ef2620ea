import {
  ABOUT_OURS,
  ABOUT_THEIRS,
  ask,
  cancel,
  gatewayWithPatient,
  endPosts,
  FROM_XC,
  IDS,
  paths,
  rejection,
  response,
  STOP,
  typing,
} from './replies-setting';

function inDoubt(fml: string) {
  const gateway = gatewayWithPatient();
  const resume = endPosts(gateway, { inDoubt: true });
  const id = ask(gateway, fml);
  resume();
  return { gateway, id };
}

test('an answer under the first id is adopted, and later messages cite that id', () => {
  const { gateway } = inDoubt(typing('R1'));
  expect(gateway.partner('rejection', rejection('first')).hub).toMatchObject([{ type: 'NO_RES', REF_CODE: 'R1' }]);
  expect(gateway.hub(cancel('R1', 'TYP')).posts[0]!.body.message.referenceMessageId).toBe('first');
});

test.each([
  ['partner', ABOUT_OURS, FROM_XC],
  ['patient', { ...ABOUT_OURS, patient: { wmdaId: 9 } }, {}],
  ['donor', { ...ABOUT_OURS, donor: ABOUT_THEIRS.donor }, {}],
])('an answer with another %s is denied', (_, about, meta) => {
  const { gateway } = inDoubt(typing('R1'));
  expect(gateway.partner('rejection', rejection('first', about), meta)).toMatchObject({
    states: ['refused REQUEST_UNKNOWN'],
    hub: [],
  });
});

test.each([
  ['has acknowledged', {}, true],
  ['has not acknowledged, though another partner has', FROM_XC, false],
])('the denial of a duplicate names an id that the partner %s', (_, acknowledger, adopted) => {
  const first = '3f0c8a52-6c1e-4b0e-9d53-0a7d2f9b6e11';
  const { gateway, id } = inDoubt(typing('R1'));
  const respond = (organisationResponse: object, meta = {}) =>
    gateway.partner('messageResponse', { organisationResponse }, meta);
  respond({ referenceMessageId: first, responseType: 'acknowledge' }, acknowledger);
  respond({ referenceMessageId: id, responseType: 'deny', remark: `Duplicate of ${first}` });
  expect(gateway.hub(cancel('R1', 'TYP')).posts[0]!.body.message.referenceMessageId).toBe(adopted ? first : id);
});

test('a request that is not in doubt adopts nothing', () => {
  const gateway = gatewayWithPatient();
  gateway.hub(typing('R1'));
  expect(gateway.partner('rejection', rejection('first')).states).toEqual(['refused REQUEST_UNKNOWN']);
});

test('an answer that fits two requests in doubt is held', () => {
  const { gateway } = inDoubt(typing('R1') + typing('R2'));
  expect(gateway.partner('rejection', rejection('first'))).toMatchObject({
    states: ['held REQUEST_AMBIGUOUS'],
    hub: [],
  });
});

test('a deny is a WARNING, is held, and leaves the request open', () => {
  const { gateway, id } = inDoubt(typing('R1'));
  const seen = gateway.partner('messageResponse', response(id, 'deny', 'Duplicate'));
  expect(seen).toMatchObject({ states: ['held DENIED_IN_DOUBT'], hub: [{ type: 'WARNING', REF_CODE: 'R1' }] });
  const { posts } = gateway.hub(STOP);
  expect(posts.map(({ path }) => path)).toEqual(['requestCancellationRequest', 'infoMessageRequest']);
  expect(posts[1]!.body.request.text).toContain('covers every copy');
});

describe('a cancellation and a held post', () => {
  /** The journal in memory does not list held posts. */
  function withHeldPost(more: object) {
    const gateway = gatewayWithPatient();
    const resume = endPosts(gateway);
    gateway.hub(typing('R1'));
    const post = {
      id: '900',
      queue: 'wmda',
      partner: 'XB',
      type: 'typingRequest' as const,
      lane: 'outbound XB XA1',
      refCode: 'R1',
    };
    gateway.rehearsal.facts.stopped.put({ ...post, direction: 'outbound', ...more });
    return { gateway, resume };
  }

  test('it withdraws the post, and what waited for the post ends', () => {
    const { gateway } = withHeldPost({});
    const seen = gateway.hub(`RES_REM: ${IDS}, REF_CODE = R1, RES_TYPE = TYP_RES; ${cancel('R1', 'TYP')}`);
    expect(seen).toMatchObject({ states: ['refused REQUEST_UNKNOWN', 'done'], posts: [] });
  });

  test.each([{ inDoubt: true }, { code: 'REFERENCE_REUSED' }])(
    'it is held if the post may have arrived: %j',
    (more) => {
      expect(withHeldPost(more).gateway.hub(cancel('R1', 'TYP')).states).toEqual(['held WITHDRAWAL_IN_DOUBT']);
    },
  );

  test.each([{ id: '1' }, { type: 'text' }])('it goes out if the held post is another: %j', (more) => {
    const { gateway, resume } = withHeldPost(more);
    gateway.hub(cancel('R1', 'TYP'));
    expect(paths(resume())).toEqual(['requestCancellationRequest']);
  });
});
