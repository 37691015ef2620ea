import { cleanUp } from '../support/cleanup';
import { startGateway, type TestGateway, TOKEN } from '../support/gateway';
import { exampleJson, patient, payer, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';

const NAME = 'Plantedname';
const REMARK = 'Plantedremark';
const ALLELE = '68:987';
const WRONG_SECRET = 'planted-wrong-secret';

let gateway: TestGateway;
let secrets: string[];

/** Takes the planted values down the usual ways and the unusual ones. */
beforeAll(async () => {
  const wmda = await startWmda();
  gateway = await startGateway({ wmda, env: { LOG_LEVEL: 'trace' } });
  const { hub, api, env } = gateway;
  const partner = wmda.partner;
  secrets = [TOKEN, WRONG_SECRET, env.WMDA_CLIENT_SECRET!, new URL(env.DATABASE_URL!).password];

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
  await api.get(`/api/v1/correlations?refCode=${NAME}`);
  await api.get(`/api/v1/messages?${NAME}=${ALLELE}`);
  await api.get(`/${NAME}`);
  await api.withToken(WRONG_SECRET).postFml(REMARK);
  await api.settled();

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

test('no line holds a name, a birth date, an HLA value, a remark or a secret', () => {
  const planted = [NAME, REMARK, ALLELE, '19470813', '1947-08-13', '13.08.1947', ...secrets];
  const lines = gateway.output.toLowerCase().split('\n');
  for (const value of planted) expect(lines.filter((line) => line.includes(value.toLowerCase()))).toEqual([]);
});

test('one id follows a request from its intake to its delivery', () => {
  const { messageId } = gateway.logs().find(({ type, msg }) => type === 'TYP_REQ' && msg === 'received');
  const steps = gateway.logs().filter((line) => line.messageId === messageId);
  expect(steps).toContainEqual(expect.objectContaining({ queue: 'wmda', state: 'done', refCode: 'XA27-T1' }));
});
