import { HOUR_MS } from '../common/durations';
import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import type { Sql } from '../database/database';
import { readMarker } from '../database/markers';
import type { Built } from '../inventory-xml/diff/build';
import type { HeaderForm } from '../inventory-xml/diff/write';
import type { Xsd } from '../inventory-xml/diff/xsd';
import { type CmvSpelling, spellingMarker } from '../inventory-xml/record';
import { inventoryRecords } from './inventory-records';
import { type Case, heldAsInvalid, judge } from './judge';
import { uploadMaterials } from './materials';
import { changedDonors, changesOf } from './queries';

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string | undefined): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key !== undefined && !groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

async function checkedBy(xsd: Xsd, cases: readonly Case[], form: HeaderForm): Promise<Case[]> {
  const objections = new Map<Case, string>();
  for (const file of groupBy(cases, ({ record, verdict }) => record && verdict.waitKey).values()) {
    const records = file.map(({ record }) => record as Built);
    const lines = records.map(({ xml }) => xml);
    const faults = await xsd.faults((records[0] as Built).heading, lines, form);
    for (const [index, place] of faults) objections.set(file[index] as Case, `WMDA's XSD refuses ${place}`);
  }
  return cases.map((one) => {
    const objection = objections.get(one);
    return objection ? heldAsInvalid(one, 'UPLOAD_XSD_INVALID', [objection]) : one;
  });
}

/** Builds and checks the record of each of these donors, from what Postgres has now. It stores nothing. */
export async function casesOf(
  sql: Sql,
  settings: Settings,
  mappings: Mappings,
  ids: readonly string[],
): Promise<Case[]> {
  const { xsd } = await uploadMaterials(settings);
  // Read before the records, so that an import in between wakes what is held by the old ones.
  const donors = await changedDonors(sql, mappings.local.hubCode, ids);
  const changes = groupBy(await changesOf(sql, ids), ({ donor }) => donor);
  const names = donors.flatMap(({ id, known }) => [id, known?.alias ?? id]);
  const records = [...(await inventoryRecords(sql, 'donor', names)), ...(await inventoryRecords(sql, 'cord', names))];
  const imported = new Map(records.map((stored) => [`${stored.record.kind} ${stored.id}`, stored]));
  const oldest = new Date(Date.now() - settings.BRIDGE_UPLOAD_MAX_AGE_HOURS * HOUR_MS);
  const spellings = new Map<string, CmvSpelling | undefined>();
  for (const name of new Set(records.map(({ record }) => spellingMarker(record))))
    spellings.set(name, await readMarker(sql, name));

  const cases = donors.flatMap((donor) => {
    const own = changes.get(donor.id) ?? [];
    if (own.every(({ state }) => state === 'done')) return [];
    const kind = (donor.known?.type ?? own.at(-1)?.context.type) === 'cbu' ? 'cord' : 'donor';
    const stored = imported.get(`${kind} ${donor.known?.alias}`) ?? imported.get(`${kind} ${donor.id}`);
    const cmv = stored && spellings.get(spellingMarker(stored.record));
    return judge(donor, own, stored, { ...mappings.profile, oldest, cmv });
  });
  return xsd ? checkedBy(xsd, cases, mappings.profile.uploadHeader) : cases;
}
