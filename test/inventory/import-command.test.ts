import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cleanUp, tempFolder } from '../support/cleanup';
import { prepareGateway } from '../support/gateway';
import { exampleJson, typingResult } from '../support/messages';
import { runCli } from '../support/program';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';
import { FILLED_DONOR, gridOf, inventoryXml } from './filled';

afterEach(cleanUp);

const { request, ...SAMPLE } = exampleJson('sample-request.from-match-connect.json').originalMessage;
/** Another registry issued this GRID, so no D_ID can be derived from it. */
const GRID = gridOf(201, 1234);

test('import runs without a gateway and beside one, on its embedded Postgres, and wakes a held request', async () => {
  const wmda = await startWmda();
  const gateway = await prepareGateway({ wmda, env: { DATABASE_URL: undefined, BRIDGE_WAIT_MS: '100' } });
  const { BRIDGE_DATA_DIR, BRIDGE_MAPPINGS_DIR } = gateway.env;
  const file = join(tempFolder(), 'ION-9991-D.xml');
  const run = (records: Parameters<typeof inventoryXml>[1], ...flags: string[]) => {
    writeFileSync(file, inventoryXml(FILLED_DONOR.header, records));
    return runCli(['import', file, ...flags], { BRIDGE_DATA_DIR, BRIDGE_MAPPINGS_DIR });
  };

  const alone = await run([{ GRID: gridOf(1) }, '<DONOR><ID>']);
  expect(alone).toMatchObject({ code: 1, stdout: expect.stringMatching(/^Imported 1 donor [^]*without ID: 1\n/) });
  expect(alone.stderr).toContain(`${file}, line 5, record 2: INVENTORY_SYNTAX`);
  expect(alone.stderr).toContain('100%, 2 records read');
  expect(existsSync(join(BRIDGE_DATA_DIR!, 'postgres/data/postmaster.pid'))).toBe(false);

  await gateway.start();
  await wmda.partner.send('extendedTypingRequestRequest', {
    ...SAMPLE,
    donor: { donorType: 'adult', donorId: GRID },
    request: { requestId: 'T1', resolutionRequired: { a: 'high' }, institutionPaying: request.institutionPaying },
  });
  await until('the request to be held', async () => (await gateway.api.messages('held')).length === 1);
  const beside = await run([{ ...FILLED_DONOR.elements, GRID }], '--json');
  expect([beside.code, JSON.parse(beside.stdout)]).toMatchObject([0, { donors: 1, woken: 1 }]);
  const pair = { P_ID: 'XBP77', D_ID: 'XA0201', D_GRID: GRID, REF_CODE: 'T1' };
  expect(await gateway.hub.next('TYP_REQ')).toMatchObject(pair);

  // No DONOR_CB follows, so the block comes from the inventory. Its reservation is another patient's.
  gateway.hub.send(typingResult(pair));
  const { donor } = (await wmda.partner.next('extendedTypingDonorResponseRetrieve')).originalMessage;
  expect(donor).toMatchObject({
    grid: GRID,
    dateOfBirth: '1990-06-28',
    donorRegistryIon: 9991,
    abo: 'AB',
    rhesus: 'N',
  });
  expect([donor.status, donor.reservedPatientWmdaId]).toEqual(['RS', undefined]);
});
