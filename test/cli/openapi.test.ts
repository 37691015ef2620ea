import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { z } from 'zod';
import { checkOpenApi } from '../../src/cli/openapi/check-openapi';
import { loadMappings } from '../../src/config/load-mappings';
import { type Profile, PROFILES } from '../../src/sandbox';
import { ENDPOINTS } from '../../src/sandbox/rules/endpoints';
import { messageSchemas } from '../../src/sandbox/rules/messages';
import { VERSIONS } from '../../src/sandbox/rules/versions';

const dir = mkdtempSync(join(tmpdir(), 'openapi-'));
cpSync(join(__dirname, '../../mappings/partners'), join(dir, 'partners'), { recursive: true });
mkdirSync(join(dir, 'profiles'));
afterAll(() => rmSync(dir, { recursive: true }));

/** Made from the sandbox's rules, which share nothing with the profiles. Each body is a component, named by kind. */
function documentOf(profile: Profile, openapi = '3.0.1'): any {
  const version = VERSIONS[profile];
  const target = openapi === '3.0.1' ? 'openapi-3.0' : 'draft-2020-12';
  const [paths, schemas]: any[] = [{}, {}];
  const rules = messageSchemas(version);
  for (const path of ['availableMessages', 'recoverMessages']) paths[`/${version.prefix}/${path}`] = { post: {} };
  for (const { kind, send, retrieve } of ENDPOINTS[profile]) {
    paths[`/${version.prefix}/${retrieve}`] = { post: {} };
    if (!kind) continue;
    schemas[kind] = z.toJSONSchema(rules[kind], { target, io: 'input', unrepresentable: 'any' });
    const content = { 'application/json': { schema: { $ref: `#/components/schemas/${kind}` } } };
    paths[`/${version.prefix}/${send}`] = { post: { requestBody: { content } } };
  }
  return JSON.parse(JSON.stringify({ openapi, paths, components: { schemas } }));
}

async function check(document: object | Buffer, settings: object = {}, profile = 'v2'): Promise<string[]> {
  writeFileSync(join(dir, 'local.yaml'), 'hubCode: XA\nion: 9991\nprofile: ours\n');
  writeFileSync(join(dir, 'profiles/ours.yaml'), stringify({ extends: profile, ...settings }));
  writeFileSync(join(dir, 'document'), Buffer.isBuffer(document) ? document : JSON.stringify(document));
  return (await checkOpenApi(join(dir, 'document'), loadMappings(dir))).findings;
}

const remedies = (findings: string[]) => findings.map((line) => line.slice(line.indexOf('. ') + 2)).sort();

function rename(object: any, from: string, to: string): void {
  object[to] = object[from];
  delete object[from];
}

function renameProperty(schema: any, from: string, to: string): void {
  rename(schema.properties, from, to);
  schema.required = schema.required?.map((name: string) => (name === from ? to : name));
}

test.each(PROFILES)('profile %s fits its own document', async (profile) => {
  expect(await check(documentOf(profile), {}, profile)).toEqual([]);
});

test('reads OpenAPI 3.1 as YAML in UTF-16, with allOf and a choice of constants', async () => {
  const document = documentOf('v2', '3.1.0');
  const { schemas } = document.components;
  const { request } = schemas.sampleRequest.properties;
  schemas['a/b'] = { properties: { isUrgent: { oneOf: [{ type: 'null' }, { const: false }, { const: true }] } } };
  delete request.properties.isUrgent;
  schemas.sampleRequest.properties.request = { allOf: [request, { $ref: '#/components/schemas/a~1b' }] };
  expect(await check(Buffer.from(`\ufeff${stringify(document).replaceAll('\n', '\r\n')}`, 'utf16le'))).toEqual([]);
});

test('names each planted difference with its setting, and those settings clear them', async () => {
  const document = JSON.parse(
    JSON.stringify(documentOf('v2'))
      .replaceAll('"patientId"', '"localPatientId"')
      .replaceAll('"HEPARIN"', '"Heparine"')
      .replaceAll('"toxoplasmosis"', '"toxo"'),
  );
  const { schemas } = document.components;
  rename(document.paths, '/api/v2/sampleInfoRequest', '/api/v2/sampleInformationRequest');
  rename(document.paths, '/api/v2/pingRetrieve', '/api/v2/PingRetrieve');
  rename(document.paths, '/api/v2/recoverMessages', '/api/v2/recoverMessage');
  renameProperty(schemas.reminder, 'message', 'reminder');
  renameProperty(schemas.sampleArrival.properties.message, 'labelId', 'sampleLabelId');
  delete schemas.sampleResult.properties.response.properties.ccr5;
  schemas.sampleResult.properties.response.properties.donorStillOfInterest = { type: 'boolean', nullable: true };
  schemas.sampleRequest.properties.request.properties.acceptableReceptionDaysOfWeek = { type: 'string' };
  schemas.rejection.properties.message.properties.remark.maxLength = 200;

  const findings = await check(document);
  expect(remedies(findings)).toEqual([
    'Add "ccr5" to messages.sampleResult.absent.',
    'Set codes.product to {"HEPARIN":"Heparine"}.',
    'Set messages.ping.retrieve to ["PingRetrieve"].',
    'Set messages.rejection.lengths to {"remark":200}.',
    'Set messages.reminder.wrapper to "reminder".',
    'Set messages.sampleArrival.names to {"labelId":"sampleLabelId"}.',
    'Set messages.sampleInfo.send to "sampleInformationRequest".',
    'Set names to {"patient.patientId":"localPatientId"}.',
    'Set paths.recover to "recoverMessage".',
    'Set position 3 of markers to "toxo".',
    'Set receptionDays to "string".',
    'Set stillOfInterest to "boolean".',
  ]);
  const mended = {
    paths: { recover: 'recoverMessage' },
    messages: {
      sampleResult: { absent: ['ccr5'] },
      ping: { retrieve: ['PingRetrieve'] },
      rejection: { lengths: { remark: 200 } },
      reminder: { wrapper: 'reminder' },
      sampleArrival: { names: { labelId: 'sampleLabelId' } },
      sampleInfo: { send: 'sampleInformationRequest' },
    },
    names: { 'patient.patientId': 'localPatientId' },
    codes: { product: { HEPARIN: 'Heparine' } },
    markers: 'bloodGroup cmv toxo ebv hiv hivP24 hbsAg antiHbs antiHbc antiHcv syphilis alt antiHtlv'.split(' '),
    receptionDays: 'string',
    stillOfInterest: 'boolean',
  };
  expect(await check(document, mended)).toEqual([]);
});

test('tells of a required property, and of a $ref that it will not follow', async () => {
  const document = documentOf('v2');
  const { schemas } = document.components;
  schemas.sampleResult.properties.response.required.push('ccr5');
  schemas.reminder.properties.donor = { $ref: 'blocks.yaml#/Donor' };
  expect(await check(document, { messages: { sampleResult: { absent: ['ccr5'] } } })).toEqual([
    'reminder: donor is not checked, since the document does not hold blocks.yaml#/Donor. Bundle the document into one file.',
    'sampleResult: ccr5 is required by the document, but is not always written. Take "ccr5" out of absent or messages.sampleResult.absent.',
  ]);
});

test('names a wrong type or date format with the setting, which clears it', async () => {
  const document = documentOf('v2');
  const { schemas } = document.components;
  schemas.reminder.properties.receivingRegistry = { type: 'string' };
  schemas.reminder.properties.message.properties.expirationDate = { type: 'string', format: 'date' };
  schemas.idmRequest.properties.request.properties.marker = { type: 'integer' };
  expect(remedies(await check(document))).toEqual([
    'Set messages.idmRequest.types to {"marker":"integer"}.',
    'Set messages.reminder.types to {"expirationDate":"date"}.',
    'Set messages.reminder.types to {"receivingRegistry":"string"}.',
  ]);
  const messages = {
    idmRequest: { types: { marker: 'integer' } },
    reminder: { types: { expirationDate: 'date', receivingRegistry: 'string' } },
  };
  expect(await check(document, { messages })).toEqual([]);
});

describe('a field that the document lacks under our name', () => {
  async function advice(change: (schemas: any) => unknown): Promise<string[]> {
    const document = documentOf('v2');
    change(document.components.schemas);
    return remedies(await check(document));
  }
  const payer = (schemas: any) => schemas.idmRequest.properties.request.properties.institutionPaying.properties;

  test('is not taken for the next of its row', async () => {
    expect(await advice((all) => renameProperty(payer(all).organisation, 'addressLine2', 'address_line_2'))).toEqual([
      'Set messages.idmRequest.names to {"institutionPaying.organisation.addressLine2":"address_line_2"}.',
    ]);
    expect(await advice((all) => delete payer(all).organisation.properties.addressLine2)).toEqual([
      expect.stringMatching(/^If it is phone or fax or email there, .* Otherwise add /),
    ]);
  });

  test('is not taken for a look-alike of another type', async () => {
    const [remedy, ...more] = await advice((all) => {
      const { properties } = all.sampleArrival.properties.message;
      properties.labelIds = { type: 'integer' };
      delete properties.labelId;
    });
    expect([remedy, more]).toEqual([expect.stringMatching(/^If it is labelIds there, say so in /), []]);
  });

  test('is not given up while the document has a name that may be its own', async () => {
    expect(await advice((all) => renameProperty(all.idmRequest.properties.request, 'remark', 'comment'))).toEqual([
      'If it is comment there, say so in messages.idmRequest.names. Otherwise add "remark" to messages.idmRequest.absent.',
    ]);
  });

  test('is found under a longer name, however short its own', async () => {
    const loci = (all: any) => all.typingRequest.properties.request.properties.resolutionRequired;
    expect(await advice((all) => renameProperty(loci(all), 'a', 'locusA'))).toEqual([
      'Set messages.typingRequest.names to {"resolutionRequired.a":"locusA"}.',
    ]);
  });
});

test.each([
  ['institutionPaying.contactPerson.email', 60],
  ['institutionPaying.contactPerson.phone', 20],
  ['institutionPaying.contactPerson.fax', 20],
  ['patient.hla.a.dna.field1', 20],
  ['patient.hla.b.serology.field2', 5],
  ['patient.abo', 2],
])('%s can have %i characters, and a shorter maxLength is named', async (path, longest) => {
  const document = documentOf('v2');
  const inBody = path.startsWith('patient.') ? path : `request.${path}`;
  const field = inBody.split('.').reduce((at, name) => at.properties[name], document.components.schemas.typingRequest);
  field.maxLength = longest;
  expect(await check(document)).toEqual([]);
  field.maxLength = longest - 1;
  const lengths = { [path]: longest - 1 };
  expect(remedies(await check(document))).toEqual([
    `Set messages.typingRequest.lengths to ${JSON.stringify(lengths)}.`,
  ]);
  expect(await check(document, { messages: { typingRequest: { lengths } } })).toEqual([]);
});

test('no key is offered for an id that the document takes only shorter', async () => {
  const document = documentOf('v2');
  document.components.schemas.typingRequest.properties.patient.properties.emdisPatientId.maxLength = 16;
  const remedy = 'An id is never shortened, so WMDA would refuse a message with a longer one.';
  expect(remedies(await check(document))).toEqual([remedy]);
  expect(remedies(await check(document, { lengths: { 'patient.emdisPatientId': 16 } }))).toEqual([remedy]);
});

test("a maxLength is compared with every word of the field's code table", async () => {
  const document = documentOf('v2');
  document.components.schemas.typingRequest.properties.request.properties.resolutionRequired.properties.c = {
    type: 'string',
    maxLength: 4,
  };
  expect(remedies(await check(document))).toEqual(['Choose a shorter word for codes.resolution.M.']);
});

describe('the Patient API, searches and the upload', () => {
  const [string, integer] = [{ type: 'string' }, { type: 'integer' }];
  const object = (properties: object = {}) => ({ type: 'object', properties });
  const list = (items: object) => ({ type: 'array', items });
  const json = (schema: object) => ({ content: { 'application/json': { schema } } });
  const call = (takes?: object, gives?: object) => ({
    requestBody: takes && json(object(takes)),
    responses: { 200: gives && json(object(gives)) },
  });

  /** From the pages' tables, with one difference for each kind of setting if `planted`. */
  function searchDocument(planted: boolean) {
    const either = <T>(usual: T, other: T) => (planted ? other : usual);
    const texts = 'patientId dateOfBirth diseasePhase ethnicity poolCountryCode transplantCentreId abo rhesus'.split(
      ' ',
    );
    const patient = {
      ...Object.fromEntries(texts.map((name) => [name, string])),
      ...{ hla: object(), idm: object(), diagnosis: object(), legalTerms: { type: 'boolean' } },
      weight: either(integer, string),
      sex: { ...string, enum: ['M', either('F', 'Fe')] },
    };
    const search = {
      ...{ wmdaId: integer, matchEngine: integer, [either('overallMismatches', 'overallMismatch')]: integer },
      searchType: { ...string, enum: ['DR', either('CB', 'CBU')] },
      lociToBeConsidered: list({ ...string, enum: ['A', 'B', 'C', either('DRB1', 'DRB_1'), 'DQB1'] }),
    };
    const page = { searchId: integer, pagination: object({ offset: integer, limit: integer }), filters: object() };
    const rows = (id: string) => ({
      searchResults: list(object({ [id]: string, donorRegistryIon: integer, status: string, hla: object() })),
    });
    const paths = {
      patients: { post: call(patient, { wmdaId: integer }), put: call({ ...patient, wmdaId: integer }) },
      'patients/list': { post: call({ patientId: string, limit: integer, offset: integer }) },
      'patients/status': { put: call({ wmdaId: integer, newStatus: string, changeReason: string }) },
      searches: { post: call(search, { searchId: integer }) },
      'searches/{id}': {
        get: call(undefined, { status: { ...string, enum: ['Running', either('Completed', 'Done'), 'Failed'] } }),
      },
      [either('searches/patientSearches/{id}', 'searches/patientSearch/{id}')]: { get: call() },
      'searches/searchResults/donors': { post: call(page, rows('grid')) },
      'searches/searchResults/cbus': { post: call(page, rows(either('cordId', 'cordUnitId'))) },
    };
    return {
      openapi: '3.0.1',
      paths: Object.fromEntries(Object.entries(paths).map(([path, item]) => [`/api/v2/${path}`, item])),
    };
  }

  test('fit the default profile', async () => expect(await check(searchDocument(false))).toEqual([]));

  test('name each planted difference with its setting, and those settings clear them', async () => {
    expect(remedies(await check(searchDocument(true)))).toEqual([
      'Choose search.completed from Running, Done, Failed.',
      'Set codes.sex to {"F":"Fe"}.',
      'Set patientApi.types to {"weight":"string"}.',
      'Set search.cbu.type to "CBU".',
      'Set search.loci.DRB1 to "DRB_1".',
      'Set search.names to {"cordId":"cordUnitId"}.',
      'Set search.ofPatient to "searches/patientSearch/{wmdaId}".',
      'Set searchCalls.names to {"overallMismatches":"overallMismatch"}.',
    ]);
    const mended = {
      codes: { sex: { F: 'Fe' } },
      patientApi: { types: { weight: 'string' } },
      searchCalls: { names: { overallMismatches: 'overallMismatch' } },
      search: {
        completed: ['Done'],
        cbu: { type: 'CBU' },
        loci: { DRB1: 'DRB_1' },
        names: { cordId: 'cordUnitId' },
        ofPatient: 'searches/patientSearch/{wmdaId}',
      },
    };
    expect(await check(searchDocument(true), mended)).toEqual([]);
  });

  test("have the patient block's lengths", async () => {
    const document: any = searchDocument(false);
    const { schema } = document.paths['/api/v2/patients'].post.requestBody.content['application/json'];
    schema.properties = { ...schema.properties, patientId: { type: 'string', maxLength: 15 } };
    expect(remedies(await check(document))).toEqual(['Set lengths to {"patient.patientId":15}.']);
    expect(await check(document, { lengths: { 'patient.patientId': 15 } })).toEqual([]);
  });

  test("an upload's path and field", async () => {
    const form = {
      'multipart/form-data': { schema: object({ note: string, inventory: { ...string, format: 'binary' } }) },
    };
    const document = {
      openapi: '3.0.1',
      paths: { '/api/v1/file/upload': { post: { requestBody: { content: form } } } },
    };
    expect(remedies(await check(document))).toEqual(['Set uploadPath to "file/upload".']);
    expect(remedies(await check(document, { uploadPath: 'file/upload' }))).toEqual(['Set uploadField to "inventory".']);
    expect(await check(document, { uploadPath: 'file/upload', uploadField: 'inventory' })).toEqual([]);
  });
});

test.each(['', 'a: [', '{"swagger": "2.0", "paths": {}}'])('refuses the file %j', async (text) => {
  await expect(check(Buffer.from(text))).rejects.toMatchObject({ code: 'OPENAPI_UNREADABLE' });
});
