import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { received, sent, THEIRS, writeFiles } from '../history/archive';
import { cleanUp, tempFolder } from '../support/cleanup';
import { query } from '../support/database';
import { readFml, type Statement } from '../support/fml';
import { prepareGateway } from '../support/gateway';
import * as fml from '../support/messages';
import { runCli } from '../support/program';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';

afterEach(cleanUp);

/** The old ECS, as its second pair of folders sees it. */
class OldEcs {
  readonly spool = tempFolder();
  private number = 0;

  sent(): Statement[] {
    const folder = join(this.spool, 'to_XB');
    const names = existsSync(folder) ? readdirSync(folder).filter((name) => /^\d+\.msg$/.test(name)) : [];
    return names.sort().flatMap((name) => readFml(readFileSync(join(folder, name), 'latin1')));
  }

  sends(type: string, refCode: string): Promise<Statement> {
    return until(`${type} ${refCode} on EMDIS`, () =>
      this.sent().find((one) => one.type === type && one.REF_CODE === refCode),
    );
  }

  receive(...statements: Statement[]): void {
    writeFiles({ [`from_XB/${String(++this.number).padStart(10, '0')}.msg`]: received(statements) }, this.spool);
  }
}

const named = (statements: Statement[]) => statements.map(({ type, REF_CODE }) => [type, REF_CODE].join(' ').trim());
const withoutGrid = ({ D_GRID, ...statement }: Statement) => statement as Statement;
const request = (REF_CODE: string) => withoutGrid(fml.typingRequest({ REF_CODE }));
const locus = (field1: string, field2: string) => ({ dna: { field1, field2 } });
const HLA = { a: locus('01:01', '24:02'), b: locus('08:01', '07:02'), drb1: locus('03:01', '15:01') };

async function site() {
  const [wmda, ecs] = [await startWmda(), new OldEcs()];
  const gateway = await prepareGateway({ wmda, env: { BRIDGE_LEGACY_SPOOL_DIR: ecs.spool } });
  const { DATABASE_URL, BRIDGE_MAPPINGS_DIR } = gateway.env;
  const importing = async (folder: string) => {
    const result = await runCli(['import', folder, '--json'], { DATABASE_URL, BRIDGE_MAPPINGS_DIR });
    expect(result).toMatchObject({ code: 0 });
    return JSON.parse(result.stdout);
  };
  return { wmda, ecs, gateway, importing, sql: (text: string) => query(DATABASE_URL!, text) };
}

test('after an import, old requests finish on EMDIS and new ones where they began, whatever keepOnEmdis becomes', async () => {
  const { wmda, ecs, gateway, importing, sql } = await site();
  const { hub, api } = gateway;
  const { partner } = wmda;
  const keep = async (list: string, signal: NodeJS.Signals) => {
    const file = join(gateway.env.BRIDGE_MAPPINGS_DIR!, 'partners/XB.yaml');
    writeFileSync(file, `hubCode: XB\nion: 9992\nkeepOnEmdis: [${list}]\n`);
    await gateway.restart(signal);
  };
  const answer = ({ originalMessage, metaInformation: { referenceMessageId } }: any) =>
    partner.send('extendedTypingDonorResponseRequest', {
      response: { referenceMessageId, hlaNomenclatureVersion: '3', hla: HLA },
      receivingRegistry: 9991,
      patient: { wmdaId: originalMessage.patient.wmdaId },
      donor: {
        grid: fml.PAIR.D_GRID,
        dateOfBirth: '1990-12-31',
        sex: 'F',
        hla: HLA,
        donorRegistryIon: 9992,
        status: 'AV',
      },
    });

  const archive = writeFiles({
    'mboxes/out_XB/1.msg': sent([fml.payer(), fml.lab(), fml.patient(), fml.patient({ P_ID: 'XA999' })]),
    'mboxes/in_fml/1.fml': received([fml.donor(), fml.typingRequest({ ...THEIRS, REF_CODE: 'THEIRS' })]),
    'mboxes/out_XB/2.msg': sent([withoutGrid(fml.sampleRequest({ REF_CODE: 'OLD' }))]),
  });
  expect((await importing(archive)).added).toEqual({ patients: 2, addresses: 2, donors: 2, requests: 2 });
  await gateway.start();
  expect(await api.messages()).toEqual([]);

  // Nothing is kept, and the hub repeats neither patient, address nor GRID.
  hub.send(request('NEW1'), request('NEW2'));
  const first = await partner.next('extendedTypingRequestRetrieve');
  const second = await partner.next('extendedTypingRequestRetrieve');
  expect(first.originalMessage).toMatchObject({
    patient: { firstName: 'Jürgen', emdisPatientId: fml.PAIR.P_ID, wmdaId: expect.any(Number) },
    donor: { donorId: fml.PAIR.D_GRID },
    request: { requestId: 'NEW1', institutionPaying: { organisation: { city: 'Dresden' } } },
  });
  const arrival = { type: 'SMP_ARR', ...fml.PAIR, REF_CODE: 'OLD', ARRV_DATE: '20270202', D_LABEL_ID: 'L1' };
  ecs.receive(arrival);
  expect(await hub.next('SMP_ARR')).toMatchObject(arrival);

  // Typing moves back to EMDIS, with two requests open on Match-Connect.
  await keep('typing', 'SIGKILL');
  hub.send(request('KEPT'), { type: 'REQ_CAN', ...fml.PAIR, REF_CODE: 'NEW2', REQ_TYPE: 'TYP' });
  await ecs.sends('TYP_REQ', 'KEPT');
  const cancellation = JSON.stringify((await partner.next('requestCancellationRetrieve')).originalMessage);
  expect(cancellation).toContain(second.metaInformation.referenceMessageId);
  await answer(first);
  await hub.next('TYP_RES', { REF_CODE: 'NEW1', D_ID: fml.PAIR.D_ID, D_DNA_A2: '24:02' });

  // And forward again, with three open on EMDIS.
  await keep('', 'SIGTERM');
  const result = fml.sampleResult({ REF_CODE: 'OLD' });
  const reminder = { type: 'RES_REM', ...fml.PAIR, REF_CODE: 'KEPT', RES_TYPE: 'TYP_RES' };
  hub.send(
    result,
    reminder,
    fml.typingResult({ ...THEIRS, REF_CODE: 'THEIRS' }),
    fml.donor({ ...THEIRS, DON_POOL: '9991' }),
  );
  hub.send(request('NEW3'));
  expect(await ecs.sends('SMP_RES', 'OLD')).toEqual({ HUB_SND: 'XA', HUB_RCV: 'XB', ...result });
  ecs.receive(fml.typingResult({ REF_CODE: 'KEPT' }));
  await hub.next('TYP_RES', { REF_CODE: 'KEPT' });
  await answer(await partner.next('extendedTypingRequestRetrieve'));
  await hub.next('TYP_RES', { REF_CODE: 'NEW3' });

  await api.settled();
  expect(named(ecs.sent())).toEqual(['TYP_REQ KEPT', 'SMP_RES OLD', 'RES_REM KEPT', 'TYP_RES THEIRS', 'DONOR_CB']);
  expect(named(hub.received())).toEqual([
    'SMP_ARR OLD',
    'TYP_RES NEW1',
    'DONOR_CB',
    'TYP_RES KEPT',
    'TYP_RES NEW3',
    'DONOR_CB',
  ]);
  expect(await partner.received('extendedTypingRequestRetrieve')).toHaveLength(3);
  const entries = await api.messages();
  expect(entries.filter(({ state }) => state !== 'done')).toEqual([]);
  expect(await sql("SELECT patient FROM journal WHERE type = 'patient'")).toEqual([{ patient: fml.PAIR.P_ID }]);
  const requests = await sql('SELECT ref_code, state FROM correlation');
  expect(Object.fromEntries(requests.map(({ ref_code, state }) => [ref_code, state]))).toEqual({
    ...{ OLD: 'answered', THEIRS: 'answered', KEPT: 'answered' },
    ...{ NEW1: 'answered', NEW2: 'cancelled', NEW3: 'answered' },
  });
});

test('an import beside the gateway wakes a request, leaves live data alone, and can be erased', async () => {
  const { wmda, gateway, importing, sql } = await site();
  const { hub, api } = await gateway.start();
  hub.send(fml.payer({ CITY: 'Ulm' }), request('NEW1'));
  await until('the request to wait', async () => (await api.messages('waiting')).length === 1);

  const old = [fml.payer(), fml.patient(), fml.typingRequest({ REF_CODE: 'OLD' }), fml.patient({ P_ID: 'XA999' })];
  const archive = writeFiles({
    'out_XB/1.msg': sent([...old, fml.patient({ P_ID: 'XA888' }), fml.typingRequest({ P_ID: 'XA888' })]),
  });
  expect((await importing(archive)).woken).toBe(1);
  const { originalMessage } = await wmda.partner.next('extendedTypingRequestRetrieve');
  expect(originalMessage.request.institutionPaying.organisation.city).toBe('Ulm');
  expect(await api.correlations({ refCode: 'OLD' })).toMatchObject([{ partner: 'XB', state: 'open' }]);

  hub.send({ type: 'PAT_STAT', P_ID: 'XA999', P_NEW_STAT: 'ACT' });
  const saved = "SELECT FROM journal WHERE type = 'patient' AND patient = 'XA999' AND state = 'done'";
  await until('PAT_STAT to register its patient', async () => (await sql(saved)).length === 1);

  const { DATABASE_URL, BRIDGE_MAPPINGS_DIR } = gateway.env;
  expect(await runCli(['erase', 'XA888', '--force'], { DATABASE_URL, BRIDGE_MAPPINGS_DIR })).toMatchObject({ code: 0 });
  await importing(archive);
  expect(
    await sql(
      "SELECT id FROM directory WHERE id LIKE 'XA888%' UNION SELECT patient FROM correlation WHERE patient = 'XA888'",
    ),
  ).toEqual([]);
});
