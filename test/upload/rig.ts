import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadSettings } from '../../src/config/settings';
import { Database } from '../../src/database/database';
import { importFiles } from '../../src/import/import-files';
import { Report } from '../../src/import/report';
import type { Elements, InventoryHeader } from '../../src/inventory-xml/record';
import { changeEntry } from '../../src/journal/donor-changes';
import { appendEntries } from '../../src/journal/journal';
import { Uploader } from '../../src/upload/uploader';
import { FILLED_DONOR, gridOf, headerOf, inventoryXml } from '../inventory/filled';
import { onCleanUp, tempFolder } from '../support/cleanup';
import { freshDatabase } from '../support/database';
import { until } from '../support/until';
import { IONS, startWmda } from '../support/wmda';
import { startReplica } from '../wmda/replica';
import { mappings } from '../wmda/scripted-wmda';

export const hoursAgo = (hours: number) => new Date(Date.now() - hours * 3_600_000).toISOString();

export function donorOf(serial: number, more: Elements = {}): Elements {
  return { ...FILLED_DONOR.elements, ID: `XA${serial}`, GRID: gridOf(serial), ...more };
}

/** The records of a DIFF file. */
export const linesOf = (xml: string) => xml.split('\n').filter((line) => /^<(DONOR|CBU)>/.test(line));
export const idsOf = (xml: string) => linesOf(xml).map((line) => /<ID>(\w+)/.exec(line)![1]);

/** Runs the real import, with a snapshot of an hour ago. */
export async function importInto(url: string, type: 'D' | 'C', records: Elements[], header: InventoryHeader = {}) {
  const path = join(tempFolder(), 'inventory.xml');
  writeFileSync(path, inventoryXml(headerOf(type, { SNAPSHOT_TIME: hoursAgo(1), ...header }), records));
  const [database, report] = [new Database(url), new Report({ remark() {}, progress() {} })];
  await importFiles([path], { database, mappings, report }).finally(() => database.close());
  expect(report.findings).toEqual({});
}

/** The upload's worker on a database of its own, with the sandbox or a folder. */
export async function uploadRig(env: Record<string, string>) {
  const [url, wmda] = await Promise.all([freshDatabase(), startWmda()]);
  const database = new Database(url);
  onCleanUp(() => database.close());
  const settings = loadSettings({
    ...wmda.env(IONS.XA),
    ...(env.BRIDGE_UPLOAD_DIR ? {} : wmda.uploadEnv()),
    BRIDGE_MAPPINGS_DIR: 'unused',
    BRIDGE_RETRY_MS: '10',
    BRIDGE_UPLOAD_INTERVAL_MS: '30',
    ...env,
  });
  const entries = () => database.query<any>("SELECT * FROM journal WHERE queue = 'upload' ORDER BY id");
  let source = 0;
  return {
    url,
    wmda,
    database,
    entries,
    start: () => startReplica(url, settings, (runtime) => runtime.get(Uploader)),
    async change(donor: string, fields: Record<string, string>, type: 'adult' | 'cbu' = 'adult') {
      const from: any = { id: String(++source), createdAt: new Date() };
      await appendEntries(database, [
        changeEntry({ donor, type, patient: 'XBP77', fields, version: { at: Date.now(), id: source } }, from),
      ]);
    },
    /** Waits until the entries have these states and codes. */
    async reaches(...wanted: string[]) {
      let seen: string[] = [];
      await until(
        () => `${wanted}, not ${seen}`,
        async () => {
          seen = (await entries()).map(({ state, code }) => [state, code].join(' ').trim());
          return String(seen) === String(wanted);
        },
      );
    },
  };
}
