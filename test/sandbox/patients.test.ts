import { start } from './client';

const PATIENT = {
  patientId: '9991P1',
  legalTerms: true,
  hla: Object.fromEntries(['a', 'b', 'c', 'drb1', 'dqb1'].map((locus) => [locus, { field1: '01:01' }])),
  weight: 76,
};

async function withPatient() {
  const rig = await start({});
  const search = (method: string, path: string, body: object) => rig.xa.call('SEARCH', method, path, body);
  expect(await search('POST', 'patients', PATIENT)).toMatchObject({ status: 201, body: { wmdaId: 123456 } });
  return { ...rig, search };
}

test('nothing stops a duplicate, and the list filters and pages', async () => {
  const { search } = await withPatient();
  await search('POST', 'patients', { ...PATIENT, patientId: '9991P2' });
  await search('POST', 'patients', PATIENT);
  expect((await search('POST', 'patients/list', { patientId: '9991P1', offset: 1 })).body).toMatchObject({
    paging: { limit: 100, offset: 1, totalCount: 2 },
    patients: [{ wmdaId: 123458, patientId: '9991P1', status: 'NEW' }],
  });
  expect((await search('POST', 'patients/list', { limit: 2 })).body.patients).toHaveLength(2);
});

test('an update replaces the patient, so a missing field is deleted', async () => {
  const { sandbox, search } = await withPatient();
  expect((await search('PUT', 'patients', { ...PATIENT, wmdaId: 123456, weight: undefined })).status).toBe(204);
  expect(sandbox.patients[0]?.body).not.toHaveProperty('weight');
});

test('a stop needs its reason', async () => {
  const { sandbox, search } = await withPatient();
  await search('POST', 'searches', { wmdaId: 123456, matchEngine: 2, searchType: 'DR', overallMismatches: 0 });
  const stop = { wmdaId: 123456, newStatus: 'STP' };
  expect((await search('PUT', 'patients/status', stop)).status).toBe(400);
  const { body } = await search('PUT', 'patients/status', { ...stop, changeReason: 'PDC' });
  expect([body, sandbox.patients[0]?.status]).toEqual([{ wmdaId: 123456, status: 'STP', changeReason: 'PDC' }, 'STP']);
});

test.each([
  ['POST', { legalTerms: false }, 400],
  ['POST', { firstName: 'Test' }, 400],
  ['POST', { hla: { a: { dna: { field1: '01:01' } } } }, 400],
  ['PUT', { wmdaId: 123456, patientId: '9991P2' }, 400],
  ['PUT', { wmdaId: 7 }, 404],
])('%s with %j gets %i and changes nothing', async (method, changes, status) => {
  const { sandbox, search } = await withPatient();
  expect((await search(method, 'patients', { ...PATIENT, ...changes })).status).toBe(status);
  expect(sandbox.patients.map(({ body }) => body)).toEqual([PATIENT]);
});

test("a registry cannot see or change another's patient", async () => {
  const { xb } = await withPatient();
  expect((await xb.call('SEARCH', 'POST', 'patients/list', { patientId: '9991P1' })).body.patients).toEqual([]);
  expect((await xb.call('SEARCH', 'PUT', 'patients', { ...PATIENT, wmdaId: 123456 })).status).toBe(404);
});
