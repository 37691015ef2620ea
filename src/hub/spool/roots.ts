import { Failure } from '../../common/failure';
import type { Mappings } from '../../config/mapping';
import { legacyRoot, spoolRoot, type SpoolSettings } from '../../config/settings/hub';
import type { Sql } from '../../database/database';
import { readSpoolBatch } from '../delivery-queries';
import { SpoolMark } from './mark';
import type { Installation } from './mark-queries';

export const POSITION = 'position';
export const WMDA_SEQUENCE = 'wmda';
/** In front of the name of a series of file numbers. */
export const NUMBER = 'number-';

export interface SpoolRoot {
  /** What it serves as. The database knows its roots by these, since replicas may mount them at different paths. */
  roles: ('to' | 'from' | 'legacy')[];
  mark: SpoolMark;
}

export function rootsOf(settings: SpoolSettings, { partners }: Pick<Mappings, 'partners'>): SpoolRoot[] {
  const paths = { to: spoolRoot(settings, 'to'), from: spoolRoot(settings, 'from'), legacy: legacyRoot(settings) };
  const distinct = new Set(Object.values(paths).filter((path) => path !== undefined));
  return [...distinct].map((path) => {
    const roles = (['from', 'to', 'legacy'] as const).filter((role) => paths[role] === path);
    // The folders that the gateway writes to come first, so a hub finds `to_XX` empty if it can be.
    const sides = roles.flatMap((role) => (role === 'legacy' ? ['to', 'from'] : role));
    const subfolders = sides.flatMap((side) => partners.map(({ hubCode }) => `${side}_${hubCode}`));
    return { roles, mark: new SpoolMark(path, subfolders) };
  });
}

/** The last file number of each series that a mark knows to have been used. */
export async function numbersUsed(mark: SpoolMark): Promise<[counter: string, number: number][]> {
  const counts = [...(await mark.counts())].filter(([name]) => name.startsWith(NUMBER));
  return counts.map(([name, number]) => [name.slice(NUMBER.length), number]);
}

/** What a mark says. It is read before the database, which is then never behind it unless it has lost commits. */
export interface MarkSays {
  database?: string;
  position: number;
  numbers: [counter: string, number: number][];
}

export async function readMark(mark: SpoolMark, withNumbers: boolean): Promise<MarkSays> {
  const [database, position] = await Promise.all([mark.database(), mark.count(POSITION)]);
  return { database, position, numbers: withNumbers ? await numbersUsed(mark) : [] };
}

/** Why the database is not the one that has served this marked spool until now. */
export async function whyWrongDatabase(
  sql: Sql,
  own: Installation,
  root: string,
  says: MarkSays,
): Promise<Failure | undefined> {
  if (says.database !== own.id)
    return new Failure('SPOOL_FOREIGN', `${root} belongs to another database than this one.`);
  const isAhead = async ([counter, number]: MarkSays['numbers'][number]): Promise<boolean> =>
    number > ((await readSpoolBatch(sql, counter))?.lastNumber ?? 0);
  if (says.position <= own.position && !(await Promise.all(says.numbers.map(isAhead))).includes(true)) return undefined;
  return new Failure('DATABASE_BEHIND', `${root} has come further than this database, which must be an older copy.`);
}
