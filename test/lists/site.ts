import { pino } from 'pino';
import { readFml } from '../../src/emdis';
import { HubIntake } from '../../src/hub/hub-intake';
import { MatchLists } from '../../src/match-lists/match-lists';
import { Runtime } from '../support/runtime';
import { Translator } from '../../src/journal/translator';
import { WmdaClients } from '../../src/wmda/wmda-clients';
import { WmdaDelivery } from '../../src/wmda/wmda-delivery';
import { Database } from '../../src/database/database';
import { unpack } from '../../src/database/encryption/stored-form';
import { onCleanUp } from '../support/cleanup';
import { freshDatabase } from '../support/database';
import { until } from '../support/until';
import { mappingsWith } from '../translation/in-memory-gateway';
import { accepted, type Answer, scriptedWmda, type Seen } from '../wmda/scripted-wmda';

export const HLA = { a: { field1: '01:01' }, b: { field1: '08:01' }, drb1: { field1: '03:01' } };

export function donor(number: number, more: object = {}, ion = 9992) {
  const grid = `${ion}${String(number).padStart(13, '0')}00`;
  return { grid, donorRegistryIon: ion, status: 'AV', dateOfBirth: '1990-05-27', hla: HLA, ...more };
}

/** One patient at a Search & Match that ignores filters and gives two rows a page. */
export class Case {
  wmdaId?: number;
  readonly rows: Record<string, object[]> = { DR: [], CB: [] };
  /** The calls other than for results and for a search's status, in short. */
  readonly calls: string[] = [];
  pagesRead = 0;
  searches = new Map<number, string>();
  /** Comes before the usual answer. */
  script: (call: Seen) => Answer | undefined = () => undefined;
  /** What the hub has had, as `XB DONOR_CB XB0000000000001`, and whole. */
  readonly told: string[] = [];
  readonly statements: Record<string, string>[] = [];

  constructor(readonly id: string) {}
}

/** The workers that take a PAT_STAT to the hub's queue, for XB, XC and XD, which has no lists. */
export async function listSite() {
  const cases: Case[] = [];
  let serial = 100;
  const caseOf = ({ path, body }: Seen) => {
    const searchId = body.searchId ?? Number(/^searches\/(\d+)$/.exec(path)?.[1]);
    const wmdaId = body.wmdaId ?? Number(/patientSearches\/(\d+)$/.exec(path)?.[1]);
    return cases.find(
      (one) => one.searches.has(searchId) || one.wmdaId === wmdaId || body.patientId === `9991${one.id.slice(2)}`,
    );
  };

  function answer(one: Case, { method, path, body }: Seen): Answer {
    if (path === 'patients/list') return { body: { patients: [] } };
    if (path === 'patients' && method === 'POST') return { body: { wmdaId: (one.wmdaId = ++serial) } };
    if (path === 'patients') return { status: body.wmdaId === one.wmdaId ? 204 : 404 };
    if (path === 'patients/status') one.calls.push([body.newStatus, body.changeReason].filter(Boolean).join(' '));
    if (path.includes('patientSearches'))
      return { body: [...one.searches].map(([searchId, searchType]) => ({ searchId, searchType })) };
    if (path === 'searches') {
      one.calls.push(`search ${body.searchType}`);
      one.searches.set(++serial, body.searchType);
      return { status: 201, body: { searchId: serial } };
    }
    if (!body.pagination) return { body: { status: 'Completed' } };
    one.pagesRead++;
    const rows = one.rows[one.searches.get(body.searchId)!]!;
    const { offset } = body.pagination;
    return { body: { paging: { totalCount: rows.length }, searchResults: rows.slice(offset, offset + 2) } };
  }

  const wmda = await scriptedWmda(
    (call) => {
      if (call.path === 'availableMessages') return { body: { totalMessages: 0 } };
      if (!/^(patients|searches)/.test(call.path)) return accepted(`id-${++serial}`);
      const one = caseOf(call);
      return one ? (one.script(call) ?? answer(one, call)) : { status: 404 };
    },
    { BRIDGE_POLL_MS: '5' },
  );
  const usual = mappingsWith();
  const xd = { ...usual.partners[0]!, hubCode: 'XD', ion: 9994, keepOnEmdis: ['search' as const] };
  const mappings = { ...usual, partners: [...usual.partners, xd] };
  const database = new Database(await freshDatabase());
  const runtime = new Runtime(wmda.settings, mappings, database, pino({ level: 'silent' }));
  const clients = runtime.get(WmdaClients);
  const workers = [runtime.get(Translator), runtime.get(WmdaDelivery), runtime.get(MatchLists)];
  for (const worker of workers) worker.onApplicationBootstrap();
  const sweep = setInterval(() => workers.forEach((worker) => worker.wake()), 50);
  onCleanUp(async () => {
    clearInterval(sweep);
    for (const worker of workers) await worker.beforeApplicationShutdown();
    await clients.onApplicationShutdown();
    await database.close();
  });

  /** Stands in for the delivery to the hub. */
  async function collect() {
    const taken = await database.query<{ content: Buffer }>(
      `WITH taken AS (UPDATE journal SET state = 'done' WHERE queue = 'hub' AND state = 'pending' RETURNING id, content)
       SELECT content FROM taken ORDER BY id`,
    );
    for (const { statement } of taken.flatMap(({ content }) => [...readFml(unpack(content))])) {
      const { type, fields } = statement!;
      const one = cases.find(({ id }) => id === fields.P_ID);
      one?.told.push([fields.HUB_SND, type, fields.D_ID].filter(Boolean).join(' '));
      one?.statements.push({ type, ...fields });
    }
  }

  const send = (fml: string) => runtime.get(HubIntake).accept(Buffer.from(fml));
  return {
    database,
    runtime,
    wmda,
    send,
    newCase: () => cases[cases.push(new Case(`XA${cases.length + 1}`)) - 1]!,
    update: ({ id }: Case, to: string, more = 'P_MAX_DON_CB = 0', a = '01:01') =>
      send(`PAT_UPD: HUB_RCV = ${to}, P_ID = ${id}, P_DNA_A1 = "${a}", P_B1 = 8, P_DR1 = 3, ${more};`),
    status: ({ id }: Case, to: string, status: string, reason = '?') =>
      send(`PAT_STAT: HUB_RCV = ${to}, P_ID = ${id}, P_NEW_STAT = ${status}, REASON_CHNG = ${reason};`),
    /** Waits until the hub has had so many more statements, and gives all that have come since the last call. */
    async next(one: Case, count: number) {
      const enough = () => collect().then(() => one.told.length >= count);
      await until(() => `${count} statements; got ${one.told.join(', ')}`, enough);
      return one.told.splice(0);
    },
  };
}
