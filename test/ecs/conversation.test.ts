import { cleanUp } from '../support/cleanup';
import { readFml, type Statement, writeFml } from '../support/fml';
import { startGateway, type TestGateway, TOKEN } from '../support/gateway';
import { JSON_DONOR, JSON_HLA, PAIR, patient, payer, typingRequest } from '../support/messages';
import { runCli } from '../support/program';
import { until } from '../support/until';
import { startWmda, type Wmda } from '../support/wmda';
import { arrived, warn } from '../surroundings/requests';
import { HubPeer } from './peer';
import type { Fate } from './servers';

let wmda: Wmda;
let peer: HubPeer;
let gateway: TestGateway;

beforeAll(async () => {
  [wmda, peer] = await Promise.all([startWmda(), HubPeer.start({ inbox: 'imap' })]);
  const mappings = { 'partners/XB.yaml': 'transport: ecs\necs:\n  partBytes: 300\n' };
  gateway = await startGateway({ wmda, env: { ...peer.env, BRIDGE_SPOOL_DIR: undefined }, mappings });
});
afterAll(cleanUp);

const fml = (statement: Statement) => writeFml([{ HUB_SND: 'XA', HUB_RCV: 'XB', ...statement }]);
const inboxIsRead = () => until('an empty inbox', () => peer.servers.mailsOf(peer.nodeKey.address).length === 0);
const atHub = async () => readFml((await peer.messages()).join('\n'));
const said = async (type: string) =>
  (await peer.metas()).filter(({ msg_type }) => msg_type === type).map(({ seq_num }) => seq_num);
const says = (type: string, number: string) =>
  until(`${type} ${number}`, async () => (await said(type)).includes(number));
const setFate = (subject: RegExp, fate: Fate) => {
  peer.servers.fate = (mail) => (subject.test(mail.subject) ? fate : 'deliver');
};

test('a typing request and its result pass a duplicate, lost mails, parts out of order and a SIGKILL', async () => {
  setFate(/^EMDIS:XA:1$/, 'duplicate');
  await peer.send(fml(payer()));
  setFate(/^EMDIS:XA:2$/, 'lose');
  await peer.send(fml(patient()));
  setFate(/^EMDIS:XA:3:/, 'hold');
  await peer.send(fml(typingRequest({ ACK_ID: 'A1' })), { parts: 3 });
  peer.servers.release('reversed');
  await inboxIsRead();
  await says('MSG_ACK', '1');
  expect(new Set(await said('MSG_ACK'))).toEqual(new Set(['1']));

  await gateway.restart('SIGKILL');
  await peer.sendMeta({ msg_type: 'READY', last_recv_num: 0, last_sent_num: 3 });
  await says('RE_SEND', '2');
  await peer.answerResends();
  await says('MSG_ACK', '3');
  const { originalMessage: sent, metaInformation } = await wmda.partner.next('extendedTypingRequestRetrieve');
  expect(sent.patient.firstName).toBe('Jürgen');
  await until('the acknowledgement', async () => (await atHub()).length === 1);

  setFate(/^EMDIS:XB:2:2\//, 'lose');
  await wmda.partner.send('extendedTypingDonorResponseRequest', {
    response: { referenceMessageId: metaInformation.referenceMessageId, hlaNomenclatureVersion: '3', hla: JSON_HLA },
    receivingRegistry: 9991,
    patient: { wmdaId: sent.patient.wmdaId },
    donor: JSON_DONOR,
  });
  await until('the lost part', () => peer.servers.accepted.some(({ subject }) => subject.startsWith('EMDIS:XB:2:2/')));
  await gateway.api.settled();
  expect(await atHub()).toHaveLength(1);
  peer.servers.fate = () => 'deliver';
  await peer.sendMeta({ msg_type: 'RE_SEND', seq_num: '2:2' });
  await until('the result', async () => (await atHub()).length === 3);
  expect(await atHub()).toMatchObject([
    { type: 'MSG_ACK', ACK_ID: 'A1', HUB_SND: 'XB' },
    { type: 'TYP_RES', REF_CODE: 'XA27-T1', D_DNA_A1: '01:01:01G', D_DNA_A2: '24:ABCD' },
    { type: 'DONOR_CB', D_ID: PAIR.D_ID },
  ]);

  const fromHub = (await gateway.api.messages()).filter(({ type }) => /^(NEW_ADD|PAT_UPD|TYP_REQ)$/.test(type));
  expect(fromHub.map(({ type }) => type).reverse()).toEqual(['NEW_ADD', 'PAT_UPD', 'TYP_REQ']);
  expect(await wmda.partner.received('extendedTypingRequestRetrieve')).toHaveLength(1);
  expect(await said('RE_SEND')).toEqual(['2']);
  expect((await gateway.api.get('/health/status')).body).toMatchObject({ status: 'ok', problems: [] });
  expect(gateway.output).not.toContain('Muster');
});

test('documents have their own numbers and are kept, and an operator attaches a PDF', async () => {
  const pdf = Buffer.from('%PDF-1.4 \xe4\x00 report', 'latin1');
  await peer.send(pdf, { document: true });
  await peer.send('<order/>', { document: true });
  await says('DOC_MSG_ACK', '2');
  const [other, report] = (await gateway.api.get('/api/v1/attachments')).body.items;
  const download = async ({ id }: { id: string }) => {
    const headers = { authorization: `Bearer ${TOKEN}` };
    const reply = await fetch(`${gateway.api.url}/api/v1/attachments/${id}`, { headers });
    return [reply.headers.get('content-type'), Buffer.from(await reply.arrayBuffer())];
  };
  expect(await download(report)).toEqual(['application/pdf', pdf]);
  expect(await download(other)).toEqual(['application/octet-stream', Buffer.from('<order/>')]);

  const attach = () => runCli(['messages', 'attach', 'XA27-T1', '--document', report.id], gateway.env);
  expect(await attach()).toMatchObject({ code: 0 });
  await gateway.api.settled();
  expect(await gateway.api.messages('held')).toMatchObject([{ id: other.messageId, code: 'ECS_DOCUMENT' }]);
  const posted = (await gateway.api.messages('done')).filter(({ queue }) => queue === 'wmda');
  expect(posted[0]).toMatchObject({ type: 'documents', referenceMessageId: expect.any(String) });
  expect(await attach()).toMatchObject({ code: 1 });
});

test('a forged mail is not read on a retry, and its discard tells nobody', async () => {
  await peer.post('EMDIS:XA:1', fml(typingRequest({ REF_CODE: 'XA27-T9' })));
  await inboxIsRead();
  const { id } = (await gateway.api.messages('held')).find(({ code }) => code === 'ECS_NOT_ENCRYPTED');
  const act = (verb: string, body: object) =>
    gateway.api.call('POST', `/api/v1/messages/${id}/${verb}`, JSON.stringify(body), {
      'content-type': 'application/json',
    });
  expect((await gateway.api.get(`/api/v1/messages/${id}`)).body.actions).toEqual(['discard']);
  const refusal = (await act('retry', {})).body;
  expect([refusal.code, JSON.stringify(refusal)]).toEqual(['NOT_RETRYABLE', expect.stringContaining('It is a mail')]);
  expect((await act('discard', { reason: 'Forged' })).body.told).toEqual([]);
});

test('an SMTP outage is logged once at each end, and the gateway stays ready and takes mail in', async () => {
  const lines = (msg: string) => gateway.logs().filter((line) => line.msg === msg && line.code === 'ECS_SMTP_FAILED');
  let refusals = 0;
  peer.servers.fate = ({ subject }) => (subject.startsWith('EMDIS:XB') && ++refusals ? 'refuse' : 'deliver');
  await peer.send(fml(patient({ ACK_ID: 'A2' })));
  await until('several tries', () => refusals > 5);
  expect((await gateway.api.get('/health/ready')).status).toBe(200);
  expect((await gateway.api.get('/health/status')).body.problems.join()).toContain('ECS_SMTP_FAILED');
  peer.servers.fate = () => 'deliver';
  await says('MSG_ACK', '4');
  await until('the message', async () => (await atHub()).some(({ ACK_ID }) => ACK_ID === 'A2'));
  expect([lines('outage started').length, lines('outage ended').length]).toEqual([1, 1]);
});

test('a message that the mail server rejects is named and can be discarded, and the hub gets a text under its number', async () => {
  const before = (await atHub()).length;
  const request = await arrived(wmda, typingRequest().REF_CODE!);
  peer.servers.fate = ({ subject }) => (/^EMDIS:XB:\d/.test(subject) ? 'reject' : 'deliver');
  for (const remark of ['Poison', 'Sound']) warn(wmda, request, remark);
  const { id } = await until('the refusal', async () =>
    (await gateway.api.messages('pending')).find(({ code }) => code === 'ECS_MAIL_REFUSED'),
  );
  await until('its name', async () =>
    JSON.stringify((await gateway.api.get('/health/status')).body).includes(`(554 5.7.1). It is message ${id}.`),
  );
  const [body, headers] = [JSON.stringify({ reason: 'Filtered' }), { 'content-type': 'application/json' }];
  await until(
    'the discard',
    async () => (await gateway.api.call('POST', `/api/v1/messages/${id}/discard`, body, headers)).status === 200,
  );
  peer.servers.fate = () => 'deliver';
  await until('both', async () => (await atHub()).length === before + 2);
  expect((await atHub()).slice(before)).toMatchObject([
    { type: 'TXT_MSG', TXT_LINE1: `The gateway's operator discarded message ${id}.` },
    { type: 'WARNING', REMARK: 'Sound' },
  ]);
});

test('if the stand-in is refused too, the status names it and the next refused message, which can be discarded', async () => {
  const before = (await atHub()).length;
  const request = await arrived(wmda, typingRequest().REF_CODE!);
  const problems = async (): Promise<string> => (await gateway.api.get('/health/status')).body.problems.join('\n');
  const [body, headers] = [JSON.stringify({ reason: 'Filtered' }), { 'content-type': 'application/json' }];
  peer.servers.fate = ({ subject }) => (/^EMDIS:XB:\d/.test(subject) ? 'reject' : 'deliver');
  const ids: string[] = [];
  for (const remark of ['First', 'Second']) warn(wmda, request, remark);
  while (ids.length < 2) {
    const { id } = await until('a refusal', async () =>
      (await gateway.api.messages('pending')).find(({ code }) => code === 'ECS_MAIL_REFUSED'),
    );
    await until(`the name of ${id}`, async () => (await problems()).includes(`It is message ${id}.`));
    await until(
      'the discard',
      async () => (await gateway.api.call('POST', `/api/v1/messages/${id}/discard`, body, headers)).status === 200,
    );
    ids.push(id);
    const standIn = `the text that stands in for the discarded message ${ids[0]}.`;
    await until('the name of the stand-in', async () => (await problems()).includes(standIn));
  }
  peer.servers.fate = () => 'deliver';
  await until('both texts', async () => (await atHub()).length === before + 2);
  await until('the end of the trouble', async () => !(await problems()).includes('ECS_MAIL_REFUSED'));
});
