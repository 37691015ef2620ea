import { dump } from '../protection/dump';
import { cleanUp } from '../support/cleanup';
import { startGateway, type TestGateway, TOKEN } from '../support/gateway';
import { exampleJson, patient, payer, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';

const NAME = 'Plantedname';
const REMARK = 'Plantedremark';
const ALLELE = '68:987';
const KEY = 'planted-encryption-key-0123456789abcdef';
const WRONG_SECRET = 'planted-wrong-secret';

let gateway: TestGateway;
let secrets: string[];
/** Every error, status and metric that the gateway has answered with. */
const answers: { path: string; status: number; text: string }[] = [];

async function ask(path: string, { headers, ...init }: RequestInit = {}) {
  const sent = { authorization: `Bearer ${TOKEN}`, connection: 'close', ...(headers as object) };
  const reply = await fetch(gateway.api.url + path, { ...init, headers: sent, redirect: 'manual' });
  answers.push({ path, status: reply.status, text: await reply.text() });
}

/** Takes the planted values down the usual ways and the unusual ones. */
beforeAll(async () => {
  const wmda = await startWmda();
  gateway = await startGateway({ wmda, env: { LOG_LEVEL: 'trace', BRIDGE_ENCRYPTION_KEY: KEY } });
  const { hub, api, env } = gateway;
  const partner = wmda.partner;
  secrets = [TOKEN, KEY, WRONG_SECRET, env.WMDA_CLIENT_SECRET!, new URL(env.DATABASE_URL!).password];

  const planted = { P_LNAME: NAME, P_BIRTH_DATE: '19470813', P_DNA_A1: ALLELE };
  hub.send(payer(), patient(planted), typingRequest({ REMARK }));
  const { metaInformation } = await partner.next('extendedTypingRequestRetrieve');
  const { referenceMessageId, deliveredAtUtc: retrievedAtUtc } = metaInformation;
  const organisationResponse = { referenceMessageId, retrievedAtUtc, responseType: 'deny', remark: REMARK };
  await partner.send('MessageResponseRequest', { organisationResponse, receivingRegistry: 9991 });
  await hub.next('MSG_DEN', { MSG_CODE: 'TYP_REQ' });

  const inbound = exampleJson('sample-request.from-match-connect.json').originalMessage;
  Object.assign(inbound.patient, { lastName: NAME, dateOfBirth: '1947-08-13' });
  inbound.patient.hla.a.dna.field1 = ALLELE;
  inbound.request.remark = REMARK.repeat(20);
  await partner.send('sampleRequestRequest', inbound);
  await hub.next('SMP_REQ');

  hub.send(patient({ ...planted, P_ID: 'XA2', P_BIRTH_DATE: '13.08.1947' }));
  await hub.next('MSG_DEN', { MSG_CODE: 'PAT_UPD' });
  await api.postFml(`PAT_UPD: P_LNAME = "${NAME}" ${ALLELE} = = ${REMARK};\n${NAME}: ${REMARK} = 1, ${REMARK} = 2;`);

  // WMDA's 400 quotes what it got. The hub is told those words, and nobody else.
  const refusal = { title: `${NAME} is refused`, errors: [`lastName: ${NAME}, born 1947-08-13, has ${ALLELE}`] };
  wmda.hooks.before = ({ path }) =>
    /patients|TypingRequestRequest/.test(path)
      ? { status: 400, headers: { 'content-type': 'application/json' }, body: JSON.stringify(refusal) }
      : undefined;
  hub.send(typingRequest({ REF_CODE: 'XA27-T2', REMARK }), patient({ ...planted, P_ID: 'XA3' }));
  expect((await hub.next('MSG_DEN', { REF_CODE: 'XA27-T2' })).REMARK).toContain(NAME);
  await hub.next('MSG_DEN', { P_ID: 'XA3' });
  wmda.hooks.before = undefined;

  // Values in the wrong field, from both sides.
  hub.send(patient({ ...planted, P_ID: 'XA4', P_SEX: NAME }), typingRequest({ REF_CODE: 'XA27-T3', RESOLUT: NAME }));
  await hub.next('MSG_DEN', { REF_CODE: 'XA27-T3' });
  const unfit = { ...inbound, requestId: 'unfit', patient: { ...inbound.patient, dateOfBirth: NAME, sex: ALLELE } };
  await partner.responseTo(
    wmda.inject(9991, 'sampleRequestRetrieve', unfit, { sendingRegistry: 9992 }).referenceMessageId,
  );
  hub.drop(`PAT_UPD: P_ID = "XA5", P_LNAME = "${NAME}, P_BIRTH_DATE = 19470813;\n${NAME} ${ALLELE};\n`);

  const json = { method: 'POST', headers: { 'content-type': 'application/json' } };
  await ask(`/api/v1/correlations?refCode=${NAME}`);
  await ask(`/api/v1/messages?${NAME}=${ALLELE}&limit=0`);
  await ask(`/api/v1/messages?state=${NAME}&limit=${NAME}`);
  await ask(`/api/v1/messages/${NAME}`);
  await ask(`/api/v1/attachments/${NAME}`);
  await ask(`/api/v1/messages/1/discard`, { ...json, body: `{"reason": ${NAME}}` });
  await ask(`/api/v1/messages/999999/discard`, { ...json, body: JSON.stringify({ reason: [NAME], [NAME]: ALLELE }) });
  await ask(`/api/v1/messages/1/retry`, { method: 'POST', headers: { 'content-type': `text/${NAME}` }, body: NAME });
  await ask(`/api/v1/messages?patient=${NAME}`, { headers: { authorization: `Bearer ${NAME}` } });
  await ask(`/${NAME}`);
  await ask(`/api/v1/messages/${NAME}%zz`);
  await api.withToken(WRONG_SECRET).postFml(REMARK);
  await api.settled();
  for (const path of ['/metrics', '/health/status', '/api/v1/messages?limit=1000']) await ask(path);

  await gateway.restart('SIGTERM', { WMDA_CLIENT_SECRET: WRONG_SECRET });
  await until('the failed login', () => gateway.logs().some(({ msg }) => msg === 'outage started'));
  await gateway.stop();
});
afterAll(cleanUp);

test('every line is JSON with a level, a time and a message', () => {
  const line = { level: expect.any(String), time: expect.any(String), msg: expect.any(String) };
  for (const logged of gateway.logs()) expect(logged).toMatchObject(line);
  expect(gateway.logs()).toContainEqual(expect.objectContaining({ source: 'nest' }));
});

function withPlanted(texts: string[]): string[] {
  const planted = [NAME, REMARK, ALLELE, '19470813', '1947-08-13', '13.08.1947', ...secrets];
  return texts.filter((text) => planted.some((value) => text.toLowerCase().includes(value.toLowerCase())));
}

test('no line holds a name, a birth date, an HLA value, a remark or a secret', () => {
  expect(withPlanted(gateway.output.split('\n'))).toEqual([]);
});

test('nor does an error, a metric, the status or the list of messages', () => {
  const fine = answers.filter(({ status }) => status < 400).map(({ path }) => path.split('?')[0]);
  expect(fine).toEqual(['/api/v1/correlations', '/metrics', '/health/status', '/api/v1/messages']);
  expect(withPlanted(answers.map(({ text }) => text))).toEqual([]);
});

test('nor, with a key, does any column of any table', async () => {
  expect(withPlanted(await dump(gateway.env.DATABASE_URL!))).toEqual([]);
});

test('one id follows a request from its intake to its delivery', () => {
  const { messageId } = gateway.logs().find(({ type, msg }) => type === 'TYP_REQ' && msg === 'received');
  const steps = gateway.logs().filter((line) => line.messageId === messageId);
  expect(steps).toContainEqual(expect.objectContaining({ queue: 'wmda', state: 'done', refCode: 'XA27-T1' }));
});
