import { loadMappings } from '../../src/config/load-mappings';
import { Database } from '../../src/database/database';
import { openDataSource } from '../../src/database/migrate';
import { lookUpFacts } from '../../src/journal/batch';
import { hubEntries, sourceOf } from '../../src/journal/entries';
import { saveFacts } from '../../src/journal/facts';
import { appendEntries } from '../../src/journal/journal';
import { Facts, type Lookup } from '../../src/translation/facts/facts';
import { donorUpdateOf, heldUpdatesOf } from '../../src/translation/sources/source';
import { cleanUp } from '../support/cleanup';
import { freshDatabase } from '../support/database';
import { MAPPINGS, writeFiles } from '../history/archive';

/** `translate`, `check` and the dry run look facts up in memory, and the gateway in SQL. Both get the same facts here. */

const memory = new Facts(true);
let database: Database;
let mappings: ReturnType<typeof loadMappings>;

const request = (id: string, more: object, detail: object = {}): any => ({
  id,
  partner: 'XB',
  requester: 'hub',
  kind: 'typing',
  patient: 'XA1',
  donor: 'XB1',
  refCode: `R${id}`,
  state: 'open',
  inDoubt: false,
  fingerprint: 'same',
  detail,
  ...more,
});

const REQUESTS = [
  request('1', {}, { addresses: { INST_PAY: 'FIN1' } }),
  request('2', { state: 'denied', refCode: 'R1' }, { addresses: { INST_PAY: 'FIN1' } }),
  request('3', { state: 'answered', donor: 'XB2' }),
  request('4', {}, { onEmdis: true }),
  request('5', { partner: 'XC', refCode: 'R1' }, { addresses: { INST_PAY: 'FIN1' } }),
  request('6', { requester: 'partner', patient: 'XB7', donor: 'XA5' }),
  request('7', { requester: 'partner', patient: 'XB7', donor: 'XA5', state: 'cancelled' }),
];

const REFERENCES: any[] = [
  ['m1', 'XB', 'inbound', 'XB7', { types: ['PAT_UPD', 'TYP_REQ'], refCode: 'R6', donor: 'XA5' }],
  ['m2', 'XB', 'inbound', 'XB8', { types: ['TYP_REQ'], refCode: 'R7', donor: 'XA6' }],
  ['m3', 'XB', 'outbound', 'XA1', { types: ['TYP_REQ'], refCode: 'R1' }],
  ['m4', 'XC', 'inbound', 'XC1', { types: ['TYP_REQ'] }],
].map(([id, partner, direction, patient, detail], at) => ({
  id,
  partner,
  direction,
  patient,
  detail,
  entryId: `${at + 1}`,
}));

/** The journal, from id 1 on. Those with `fml` are the hub's statements, and the rest are posts. */
const JOURNAL: any[] = [
  { state: 'held', code: 'DONOR_UNKNOWN', fml: 'TYP_REQ: P_ID = XA1, D_ID = XB1, REF_CODE = R8;' },
  { state: 'waiting', code: 'BEHIND', fml: 'TYP_REQ: P_ID = XA1, D_ID = XB1, REF_CODE = R9;' },
  { state: 'done', fml: 'TYP_REQ: P_ID = XA1, D_ID = XB1, REF_CODE = R8;' },
  { state: 'pending', fml: 'DONOR_CB: P_ID = XB7, D_ID = XA5, D_STATUS = AV;' },
  { state: 'done', fml: 'DONOR_CB: P_ID = XB7, D_ID = XA5, D_STATUS = RS;' },
  { state: 'held', code: 'INTERNAL_ERROR', fml: 'PAT_UPD: P_ID = XA2, P_WEIGHT = 70;' },
  { state: 'done', fml: 'PAT_UPD: P_ID = XA2, P_WEIGHT = 71;' },
  { state: 'held', code: 'WMDA_REJECTED', type: 'typingRequest', refCode: 'R8', lane: 'outbound XB XA1' },
  { state: 'pending', tried: true, type: 'messageResponse', lane: 'outbound XB XB7' },
  { state: 'pending', tried: true, type: 'typingResult', lane: 'outbound XB XB7' },
  { state: 'pending', type: 'typingResult', lane: 'outbound XB XB8' },
];

async function journal({ state, code, fml, tried, ...post }: any, id: string) {
  const [entry] = fml
    ? (hubEntries(Buffer.from(fml), { partner: mappings.partners[0] }, mappings) as Iterable<any>)
    : [{ queue: 'wmda', direction: 'outbound', partner: 'XB', content: Buffer.from('{}'), context: {}, ...post }];
  await appendEntries(database, [entry]);
  await database.query(
    'UPDATE journal SET state = $2, code = $3, first_attempt_at = CASE WHEN $4 THEN now() END WHERE id = $1',
    [id, state, code, tried],
  );
  const receivedAt = new Date();
  if (['waiting', 'held'].includes(state)) memory.stopped.put({ ...entry, id, code });
  if (tried && post.type !== 'messageResponse') memory.postsUnderWay.put({ id, partner: 'XB', since: receivedAt });
  if (!fml) return;
  const source = sourceOf(entry, mappings);
  const update = donorUpdateOf(source, { id, receivedAt });
  if (update) memory.donorUpdates.put({ ...update, finished: state === 'done' });
  for (const held of state === 'held' ? heldUpdatesOf(source, { id, receivedAt }) : []) memory.heldUpdates.put(held);
}

beforeAll(async () => {
  const url = await freshDatabase();
  await (await openDataSource(url, 10_000)).destroy();
  [database, mappings] = [new Database(url), loadMappings(writeFiles(MAPPINGS))];
  for (const [at, entry] of JOURNAL.entries()) await journal(entry, `${at + 1}`);
  memory.putDirectoryRow({ kind: 'donor', owner: 'XA', id: 'XA5', alias: 'grid5', detail: { type: 'adult' } });
  memory.putDirectoryRow({ kind: 'donor', owner: 'XB', id: 'XA6', alias: 'grid5', detail: { type: 'adult' } });
  for (const row of REQUESTS) memory.correlations.put(row);
  for (const row of REFERENCES) memory.references.put(row);
  await saveFacts(database, memory);
  memory.disprovedRules.put({ rule: 'suffix' });
  await database.query("INSERT INTO marker VALUES ('disproved suffix', '{}')");
});
afterAll(async () => {
  await database.close();
  await cleanUp();
});

/** For each lookup, keys and the ids that they must find. */
const ASKED: Record<Lookup, [key: string[], ids: string[]][]> = {
  directoryRow: [
    [['donor', 'XA', 'XA5'], ['XA5']],
    [['donor', 'XB', 'XA5'], []],
  ],
  directoryRowByAlias: [[['donor', 'XB', 'grid5'], ['XA6']]],
  correlation: [[['2'], ['2']]],
  byRefCode: [[['XB', 'R1'], ['1']]],
  byPatient: [
    [
      ['XB', 'XA1'],
      ['1', '2', '3'],
    ],
  ],
  byPair: [
    [
      ['XB', 'XA1', 'XB1'],
      ['1', '2'],
    ],
  ],
  byDonor: [[['XB1'], ['1', '2', '4', '5']]],
  openByAddress: [
    [['XB', 'FIN1'], ['1']],
    [['XB', 'FIN2'], []],
  ],
  onEmdis: [[['XB', 'XA1'], ['4']]],
  openByFingerprint: [[['XB', 'same'], ['6']]],
  stoppedInLane: [[['outbound XB XA1'], ['1', '2', '8']]],
  blockersInLane: [[['outbound XB XA1'], ['1']]],
  stoppedByName: [
    [
      ['XB', 'R8'],
      ['1', '8'],
    ],
    [['XC', 'R8'], []],
  ],
  reference: [[['m3'], ['m3']]],
  inbound: [
    [
      ['XB', 'TYP_REQ', '', '', ''],
      ['m1', 'm2'],
    ],
    [['XB', 'PAT_UPD', '', '', ''], ['m1']],
    [['XB', 'TYP_REQ', 'R7', '', ''], ['m2']],
    [['XB', 'TYP_REQ', '', 'XB7', 'XA5'], ['m1']],
    [['XB', 'TYP_REQ', '', 'XB7', 'XA6'], []],
  ],
  donorUpdates: [[['outbound XB XB7', 'XA5'], ['4']]],
  heldUpdates: [
    [['XA2'], ['6']],
    [['XA1'], []],
  ],
  postsUnderWay: [
    [['XB'], ['10']],
    [['XC'], []],
  ],
  disprovedRule: [
    [['suffix'], ['suffix']],
    [['other'], []],
  ],
};

function idsIn(facts: Facts, lookup: Lookup, key: string[]): string[] {
  const table = Object.values(facts).find((value) => value.has?.(lookup));
  return table
    .find(lookup, ...key)
    .map(({ id, rule }: any) => id ?? rule)
    .sort();
}

const cases = Object.entries(ASKED).flatMap(([lookup, all]) =>
  all.map(([key, ids]) => ({ lookup: lookup as Lookup, key, ids })),
);

test.each(cases)('$lookup of $key finds the same in memory and in SQL', async ({ lookup, key, ids }) => {
  const batch = new Facts();
  batch.load(lookup, [key], await lookUpFacts(database, lookup, [key], mappings));
  expect({ memory: idsIn(memory, lookup, key), sql: idsIn(batch, lookup, key) }).toEqual({ memory: ids, sql: ids });
});
