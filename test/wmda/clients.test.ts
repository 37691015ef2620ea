import { setTimeout as pause } from 'node:timers/promises';
import { inspect } from 'node:util';
import { wmdaSettings } from '../../src/config/settings/wmda';
import { Api } from '../../src/wmda/client/api';
import { ConnectClient } from '../../src/wmda/client/connect-client';
import { Http } from '../../src/wmda/client/http';
import { PatientClient } from '../../src/wmda/client/patient-client';
import { cleanUp, onCleanUp } from '../support/cleanup';
import { until } from '../support/until';
import { accepted, type Answer, mappings, type Script, scriptedWmda } from './scripted-wmda';

afterEach(cleanUp);

async function clients(script: Script, env?: Record<string, string>) {
  const wmda = await scriptedWmda(script, env);
  const http = new Http(wmda.settings);
  onCleanUp(() => http.close());
  const connect = new ConnectClient(new Api(http, wmda.settings, 'CONNECT'), mappings.profile);
  const patients = new PatientClient(new Api(http, wmda.settings, 'SEARCH'), mappings.profile);
  return { ...wmda, connect, patients, send: () => connect.send('sampleRequestRequest', Buffer.from('{}')) };
}

test.each([
  ['https://connect.example/api/v2', true],
  ['http://127.0.0.1:8080/api/v2', true],
  ['http://[::1]/api/v2', true],
  ['http://connect.example/api/v2', false],
  ['http://127.0.0.1.example/api/v2', false],
  ['https://me:secret@connect.example/', false],
])('the base URL %s is valid: %s', (url, valid) => {
  expect(wmdaSettings.WMDA_CONNECT_URL.safeParse(url).success).toBe(valid);
});

describe('login', () => {
  test('asks once for each resource, in a form post', async () => {
    const wmda = await clients(({ path }) => (path === 'patients' ? { body: { wmdaId: 1 } } : accepted()));
    await Promise.all([wmda.send(), wmda.send(), wmda.send()]);
    await wmda.patients.save({});
    const form = { grant_type: 'client_credentials', client_id: 'registry', client_secret: 'hush&hush' };
    expect(wmda.logins.map(({ body }) => body)).toEqual([
      { ...form, resource: 'connect' },
      { ...form, resource: 'search' },
    ]);
    expect(wmda.calls[3]!.headers).toMatchObject({ authorization: 'Bearer token-2', 'user-agent': 'emdis-bridge' });
  });

  test('passes on the codes of a refusal, and none of its words', async () => {
    const wmda = await clients(() => accepted());
    const body = { error: 'invalid_resource', error_description: 'AADSTS500011: hush&hush was not found.' };
    wmda.scripts.login = () => ({ status: 400, body });
    const { code, message } = await wmda.send().catch((error) => error);
    expect([code, message]).toEqual([
      'WMDA_LOGIN_REFUSED',
      expect.stringContaining('(invalid_resource, AADSTS500011)'),
    ]);
    expect(message).not.toContain('hush');
  });

  test('renews once for all the calls that met a 401', async () => {
    const wmda = await clients(({ headers }) =>
      headers.authorization === 'Bearer token-1' ? { status: 401 } : accepted(),
    );
    await Promise.all([wmda.send(), wmda.send(), wmda.send()]);
    expect(wmda.logins).toHaveLength(2);
  });

  test('renews early, and keeps the old token while that fails', async () => {
    const wmda = await clients(() => accepted());
    await wmda.send();
    wmda.scripts.login = () => ({ status: 500 });
    const clock = jest.spyOn(performance, 'now').mockReturnValue(performance.now() + 55 * 60_000);
    await wmda.send().finally(() => clock.mockRestore());
    await until('the early renewal', () => wmda.logins.length === 2);
  });

  test.each<[Answer, string]>([
    [{ status: 500 }, 'WMDA_LOGIN_FAILED'],
    ['reset', 'WMDA_LOGIN_FAILED'],
    [{ body: '<html>' }, 'WMDA_LOGIN_FAILED'],
    [{ status: 401 }, 'WMDA_LOGIN_REFUSED'],
  ])('that meets %j leaves no doubt', async (answer, code) => {
    const wmda = await clients(() => accepted());
    wmda.scripts.login = () => answer;
    await expect(wmda.send()).rejects.toMatchObject({ code, handling: 'retry' });
    expect(wmda.calls).toEqual([]);
  });
});

describe('a post', () => {
  test('reads the meta block under either name and in any letter case', async () => {
    const body = { MetaInformation: { ReferenceMessageID: 'abc', WmdaRemarks: [{ Description: 'field2 alone' }] } };
    const { send } = await clients(() => ({ body }));
    expect(await send()).toEqual({ referenceMessageId: 'abc', remarks: ['field2 alone'] });
  });

  test('keeps its connection', async () => {
    const { send, calls } = await clients(() => accepted());
    for (let count = 0; count < 5; count++) await send().then(() => pause(5));
    expect(new Set(calls.slice(1).map(({ port }) => port)).size).toBe(1);
  });

  const body = '<html>Müller</html>';
  const failed = { referenceMessageId: 'a', responseType: 'failed', wmdaRemarks: [{ description: 'Müller' }] };
  test.each<[Answer, string, string]>([
    [{ status: 401, body }, 'WMDA_UNAUTHORIZED', 'retry'],
    [{ status: 403, body }, 'WMDA_FORBIDDEN', 'retry'],
    [{ status: 429, body }, 'WMDA_RATE_LIMITED', 'retry'],
    [{ status: 503, body: body.repeat(100) }, 'WMDA_UNAVAILABLE', 'retry'],
    [{ status: 500, body }, 'WMDA_SERVER_ERROR', 'doubt'],
    [{ status: 502, body }, 'WMDA_SERVER_ERROR', 'doubt'],
    [{ status: 504, body }, 'WMDA_SERVER_ERROR', 'doubt'],
    ['hang', 'WMDA_TIMEOUT', 'doubt'],
    ['reset', 'WMDA_CONNECTION_LOST', 'doubt'],
    [{ body }, 'WMDA_REPLY_UNREADABLE', 'doubt'],
    [{ body: { wmdaResponse: {} } }, 'WMDA_REPLY_UNREADABLE', 'doubt'],
    [{ body: body.repeat(100) }, 'WMDA_REPLY_TOO_LARGE', 'doubt'],
    [{ status: 400, body: 'Müller' }, 'WMDA_REJECTED', 'rejected'],
    [{ status: 413 }, 'WMDA_TOO_LARGE', 'rejected'],
    [{ status: 422 }, 'WMDA_REJECTED', 'rejected'],
    [{ body: { wmdaResponse: failed } }, 'WMDA_NOT_DELIVERED', 'rejected'],
    [{ status: 404 }, 'WMDA_NOT_FOUND', 'held'],
    [{ status: 408 }, 'WMDA_UNAVAILABLE', 'retry'],
    [{ status: 421 }, 'WMDA_UNAVAILABLE', 'retry'],
    [{ status: 425 }, 'WMDA_UNAVAILABLE', 'retry'],
    [{ status: 409 }, 'WMDA_UNEXPECTED_STATUS', 'held'],
    [{ status: 405 }, 'WMDA_UNEXPECTED_STATUS', 'held'],
    [{ status: 307, headers: { location: '/elsewhere' } }, 'WMDA_REDIRECTED', 'held'],
  ])('fails with a code and its handling, and without the body (%#)', async (answer, code, handling) => {
    const env = { WMDA_MAX_REPLY_BYTES: '1024', WMDA_TIMEOUT_MS: answer === 'hang' ? '1000' : '30000' };
    const { send, calls } = await clients(() => answer, env);
    const fault = await send().catch((error) => error);
    expect(fault).toMatchObject({ code, handling });
    expect(inspect(fault)).not.toContain('Müller');
    expect(calls).toHaveLength(code === 'WMDA_UNAUTHORIZED' ? 2 : 1);
  });

  test('to a refused connection leaves no doubt', async () => {
    const { send, close } = await clients(() => accepted());
    await send();
    await close();
    await pause(100);
    await expect(send()).rejects.toMatchObject({ code: 'WMDA_UNREACHABLE', handling: 'retry' });
  });

  test('passes on Retry-After and the words of a rejection', async () => {
    const answers: Answer[] = [
      { status: 429, headers: { 'retry-after': '7' } },
      { status: 400, body: { title: 'Invalid.', traceId: 'x', errors: { 'donor.donorId': ['Too short.'] } } },
    ];
    const { send } = await clients(() => answers.shift()!);
    await expect(send()).rejects.toHaveProperty('retryAfterMs', 7000);
    await expect(send()).rejects.toHaveProperty('detail', 'Invalid.; donor.donorId: Too short.');
  });
});

describe('saving a patient', () => {
  const patientId = '99911';
  const [LIST, PUT, POST] = ['POST patients/list', 'PUT patients', 'POST patients'];

  test.each([
    ['updates a known one', { patientId, wmdaId: 5 }, [{ wmdaId: 5, patientId }], 5, [PUT]],
    ['finds one that exists', { patientId }, [{ wmdaId: 5, patientId }], 5, [LIST, PUT]],
    ['does not take a near match', { patientId }, [{ wmdaId: 5, patientId: '999112' }], 9, [LIST, POST]],
    ['creates one without a patientId', {}, [], 9, [POST]],
    ['creates an erased one anew', { patientId, wmdaId: 4 }, [], 9, [PUT, LIST, POST]],
    ['does so only once', { patientId, wmdaId: 4 }, [{ wmdaId: 5, patientId }], 5, [PUT, LIST, PUT]],
  ])('%s', async (_, patient, existing, wmdaId, expected) => {
    const { patients, calls } = await clients(({ method, path, body }) => {
      if (path === 'patients/list') return { body: { paging: { totalCount: existing.length }, patients: existing } };
      if (method === 'POST') return 'wmdaId' in body ? { status: 400 } : { status: 201, body: { wmdaId: 9 } };
      return { status: existing.some((known) => known.wmdaId === body.wmdaId) ? 204 : 404 };
    });
    expect(await patients.save(patient)).toBe(wmdaId);
    expect(calls.map(({ method, path }) => `${method} ${path}`)).toEqual(expected);
  });

  test('creates nothing when the look-up cannot be read', async () => {
    const { patients, calls } = await clients(() => ({ body: {} }));
    await expect(patients.save({ patientId })).rejects.toMatchObject({ code: 'WMDA_LOOKUP_FAILED', handling: 'retry' });
    expect(calls).toHaveLength(1);
  });
});

describe('a Retrieve', () => {
  const update = { originalMessage: { wmdaId: 777 }, metaInformation: { referenceMessageId: 'one' } };
  const peek = async (body: object) =>
    (await clients(() => ({ body }))).connect.peek('updateRegisteredPatientRetrieve', { limit: 1 });

  test.each([update, { generalInformation: { totalCount: 1 }, ...update }, { messages: update }])(
    'gives the message of %j',
    async (body) => {
      expect(await peek(body)).toMatchObject([{ referenceMessageId: 'one' }]);
    },
  );

  test.each([{ messages: [] }, { generalInformation: { totalCount: 0 }, messages: null }])(
    'is empty with %j',
    async (body) => {
      expect(await peek(body)).toEqual([]);
    },
  );

  test.each([{}, { generalInformation: { totalCount: 1 } }, { generalInformation: {}, items: [update] }])(
    'is unreadable, and not empty, with %j',
    async (body) => {
      await expect(peek(body)).rejects.toMatchObject({ code: 'WMDA_REPLY_UNREADABLE' });
    },
  );
});
