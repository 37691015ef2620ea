import type { DonorChange } from '../../inventory-xml/diff/draft';
import { type InventoryRecord, textAt } from '../../inventory-xml/record';
import type { Sql } from '../../database/database';
import { PROTECTED, type ProtectedTable } from '../../database/encryption/columns';
import { editValue } from './queries';
import { walk } from '../walk';
import { ifSound, unpack, unpackIfSound, unpackJson } from '../../database/encryption/stored-form';
import type { Donor } from '../../translation/facts/records';
import { ANOTHER_PATIENT } from '../../translation/directory/donor-facts';
import type { Names } from './names';

/** Finds the patient where no column says so. Bodies may be encrypted, so each is read here. */

export interface BodyTraces {
  own: string[];
  mentions: string[];
  /** The last entry that was read. */
  last?: string;
}

type Labels = Record<'patient' | 'lane' | 'donor' | 'refCode', string | null>;
type Body = Labels & { id: string; type: string; content: Buffer | null; context: Buffer | null };

/** Without its NULs, UTF-16 shows the same ASCII ids as every other charset. */
const textOf = (stored: Buffer | null): string =>
  (stored && unpackIfSound(stored)?.toString('latin1').replaceAll('\0', '')) ?? '';

/** With `earlier`, it adds the entries that came since. */
export async function traceBodies(sql: Sql, names: Names, earlier?: BodyTraces): Promise<BodyTraces> {
  const traces = structuredClone(earlier) ?? { own: [], mentions: [] };
  const select = 'type, patient, lane, donor, ref_code AS "refCode", content, context';
  const range = { where: "queue <> 'upload'", after: traces.last ? [traces.last] : [] };
  for await (const batch of walk<Body>(sql, PROTECTED.journal, select, range)) {
    for (const { id, type, patient, lane, donor, refCode, content, context } of batch) {
      const text = `${textOf(content)}\n${textOf(context)}`;
      const ownership =
        patient === null && names.hasLane(lane) ? 'own' : names.ownership(text, type !== 'unknown', [donor, refCode]);
      if (ownership) (ownership === 'own' && patient === null ? traces.own : traces.mentions).push(id);
      traces.last = id;
    }
  }
  return traces;
}

/** Where a donor's data says whom the donor is reserved for. `forget` takes the patient out, and says if it did. */
interface Holder {
  table: ProtectedTable;
  column: string;
  where?: string;
  forget(value: never, patient: string): boolean;
}

const HOLDERS: Holder[] = [
  {
    table: PROTECTED.directory,
    column: 'detail',
    where: "kind = 'donor'",
    forget(donor: Donor & { statusFor?: string }, patient) {
      const records = [donor, ...Object.values(donor.blocks ?? {})].filter(({ fields }) => fields?.RSV_PAT === patient);
      // Left empty, a reservation could pass for that of the next patient who asks.
      for (const record of records) record.fields = { ...record.fields, RSV_PAT: ANOTHER_PATIENT };
      const isFormat1 = donor.statusFor === patient;
      if (isFormat1) donor.statusFor = ANOTHER_PATIENT;
      return isFormat1 || records.length > 0;
    },
  },
  {
    table: PROTECTED.inventory,
    column: 'record',
    forget: ({ elements }: InventoryRecord, patient) =>
      textAt(elements, 'RSV_PAT') === patient && delete elements.RSV_PAT,
  },
  {
    table: PROTECTED.journal,
    column: 'content',
    where: "content IS NOT NULL AND queue = 'upload'",
    forget: (change: DonorChange, patient) => change.patient === patient && delete change.patient,
  },
];

/** Takes the patient out of one donor's data, if it is still there. */
export type DonorCleanup = (sql: Sql) => Promise<boolean>;

export async function traceDonors(sql: Sql, patient: string): Promise<DonorCleanup[]> {
  const cleanups: DonorCleanup[] = [];
  const spelled = JSON.stringify(patient).slice(1, -1);
  for (const holder of HOLDERS) {
    const { table, column, where } = holder;
    const forget = (value: unknown): boolean => holder.forget(value as never, patient);
    for await (const batch of walk<{ stored: Buffer }>(sql, table, `${column} AS stored`, { where })) {
      for (const { stored, ...key } of batch) {
        if (ifSound(() => unpack(stored).includes(spelled) && forget(unpackJson(stored))))
          cleanups.push((within) => editValue(within, table, column, key, forget));
      }
    }
  }
  return cleanups;
}
