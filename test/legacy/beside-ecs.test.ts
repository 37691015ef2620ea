import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadSettings } from '../../src/config/settings';
import { cleanUp, tempFolder } from '../support/cleanup';
import { startGateway } from '../support/gateway';
import { lab, patient, payer, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';

function files(folder: string): [string, string][] {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => !name.startsWith('.')) : [];
  return names.sort().map((name) => [name, readFileSync(join(folder, name), 'latin1')]);
}

function drop(folder: string, name: string, content: string): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, '.new'), content, 'latin1');
  renameSync(join(folder, '.new'), join(folder, name));
}

const filled = (folder: string, count: number) =>
  until(`${count} files in ${folder}`, () => files(folder).length >= count && files(folder));

const PAIR = 'HUB_SND = XA, HUB_RCV = XB, P_ID = XA000123, D_ID = XB4711';
const SAMPLE = `SMP_REQ: ${PAIR},\r\n REF_CODE = S1, INST_PAY = XAFIN1, REMARK = "Grüße", OWN = 1;`;
const PDF = '%PDF-1.4\n\x00\xff; "';

afterAll(cleanUp);

test('both ways pass unchanged, once and in order, through a missing ECS and kills', async () => {
  const [wmda, legacy] = [await startWmda(), tempFolder()];
  const mappings = { 'partners/XB.yaml': 'keepOnEmdis: [sample]\nfirstSpoolNumber: 40' };
  const gateway = await startGateway({ wmda, mappings, env: { BRIDGE_WAIT_MS: '700' } });
  const { hub, api } = gateway;
  const [toEcs, fromEcs, toHub] = [join(legacy, 'to_XB'), join(legacy, 'from_XB'), join(hub.spool, 'from_XB')];

  hub.send(payer(), lab(), patient(), typingRequest());
  hub.drop(`# A comment\n${SAMPLE}\nADMIN: ACTION = X;`);
  await wmda.partner.next('extendedTypingRequestRetrieve');
  await until('the reason', async () =>
    JSON.stringify((await api.get('/health/status')).body).includes('LEGACY_SPOOL_NOT_SET'),
  );
  const admin = await until('ADMIN', async () =>
    (await api.messages('pending')).find(({ type, queue }) => type === 'ADMIN' && queue === 'legacy'),
  );
  const json = { 'content-type': 'application/json' };
  expect((await api.call('POST', `/api/v1/messages/${admin.id}/discard`, '{"reason":"Test"}', json)).status).toBe(200);
  await hub.next('MSG_DEN', { MSG_CODE: 'ADMIN' });
  await until('its delivery', async () => (await api.messages('done')).some(({ type }) => type === 'MSG_DEN'));

  await gateway.restart('SIGKILL', { BRIDGE_LEGACY_SPOOL_DIR: legacy });
  const first = await filled(toEcs, 4);
  expect(first.map(([, text]) => text.slice(0, 7))).toEqual(['NEW_ADD', 'NEW_ADD', 'PAT_UPD', 'SMP_REQ']);
  expect(first[3]).toEqual(['0000000004.msg', `${SAMPLE}\n`]);

  const received = [
    'BLOCK_BEGIN IDM_REQ;\r\nIDM_REQ: P_ID = XB1, D_ID = XA5, REF_CODE = I1;\r\nIDM_REQ: P_ID = XB2, D_ID = XA5, REF_CODE = I2;\r\nBLOCK_END 2; # für',
    'not "FML',
    ...Array.from({ length: 60 }, (_, at) => `TXT_MSG: TXT_LINE1 = "Nr. ${at}";\n`),
  ];
  const reminders = Array.from({ length: 60 }, (_, at) => `RES_REM: REF_CODE = S1, REMARK = "${at}";`);
  received.forEach((text, at) => drop(fromEcs, `${String(900 + at).padStart(10, '0')}.msg`, text));
  drop(fromEcs, 'd0000000007.doc', PDF);
  drop(fromEcs, 'd0000000008.doc.xml', '<a/>');
  await filled(toHub, 1);
  for (const text of reminders) hub.drop(text);
  await filled(toEcs, 5);
  await gateway.restart('SIGKILL');
  expect(await filled(toHub, 64)).toEqual([
    ...received.map((text, at) => [`${String(41 + at).padStart(10, '0')}.msg`, text]),
    ['d0000000001.doc', PDF],
    ['d0000000002.doc.xml', '<a/>'],
  ]);

  const answer = 'NO_RES: P_ID = XB2, D_ID = XA5, REF_CODE = I2, REQ_TYPE = IDM, REASON = OTH;';
  const complaint = 'WARNING: MSG_CODE = TXT_MSG, REMARK = "Too many";';
  hub.drop(answer + complaint);
  await filled(toEcs, 66);
  drop(join(hub.spool, 'to_XB'), 'report.doc', PDF);
  await filled(toEcs, 67);
  await api.settled();
  const sent = [...reminders, answer, complaint].map((text) => `${text}\n`);
  expect(
    files(toEcs)
      .slice(4)
      .map(([, text]) => text),
  ).toEqual([...sent, PDF]);
  expect(files(toEcs).at(-1)![0]).toBe('0000000067.doc');
  expect([files(fromEcs), files(toHub).length, await api.messages('held')]).toEqual([[], 64, []]);
  expect(await wmda.partner.received('sampleRequestRetrieve')).toEqual([]);

  const [request] = await api.correlations({ refCode: 'I1' });
  expect(request).toMatchObject({ state: 'open', requester: 'partner', referenceMessageId: null });
  await api.call('POST', `/api/v1/correlations/${request.id}/close`);
  expect(await api.correlations({ refCode: 'I1' })).toMatchObject([{ state: 'answered' }]);

  const env = { ...gateway.env, BRIDGE_LEGACY_SPOOL_DIR: `${hub.spool}/` };
  expect(() => loadSettings(env)).toThrow("BRIDGE_LEGACY_SPOOL_DIR: This is the hub's spool");
});
