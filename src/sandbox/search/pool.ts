import type { Body } from '../json';
import type { Settings } from '../options';
import { invalid, Refusal } from '../refusal';
import type { PoolControls } from '../sandbox';
import { MadeUp, type Source } from './made-up';

export interface Entry {
  madeUp: MadeUp;
  updatedAt: number;
  /** What a test has laid over the made-up row. */
  changes?: Body;
}

/** The pool at one moment, best first. A change makes a new one, so a search that is not kept up to date keeps its own. */
export type Ranking = readonly Entry[];

const SOURCES = ['donors', 'cbus'] as const;
const DAY_MS = 86_400_000;

export function rowOf({ madeUp, changes }: Entry): Body {
  const row = madeUp.row();
  if (!changes) return row;
  return { ...row, ...changes, hla: { ...(row.hla as Body), ...(changes.hla as Body | undefined) } };
}

/** The made-up donors and cord units. Nothing is matched: every patient finds them all, in the same order. */
export class Pool {
  private readonly rankings: Record<Source, Ranking>;
  /** Built when first needed, since a large pool is often only listed. */
  private byId?: Map<string, Entry>;

  constructor(private readonly settings: Settings) {
    this.rankings = { donors: this.fill('donors', 'donors'), cbus: this.fill('cbus', 'cords') };
  }

  ranking(source: Source): Ranking {
    return this.rankings[source];
  }

  /** By GRID or cord id. */
  find(id: string): Entry | undefined {
    this.byId ??= new Map(SOURCES.flatMap((source) => this.rankings[source].map((entry) => [entry.madeUp.id, entry])));
    return this.byId.get(id);
  }

  /** The new one is the best match of all, so that it is within any limit. */
  add(source: Source, ion: number, changes: Body = {}): Body {
    const { registries, pool, now } = this.settings;
    if (!registries.some((known) => known.ion === ion)) throw invalid(`ion: ${ion} is not a registry of this sandbox`);
    const number = this.rankings[source].filter(({ madeUp }) => madeUp.ion === ion).length + 1;
    const entry = { madeUp: new MadeUp(source, ion, number, pool.seed), updatedAt: now(), changes };
    this.rankings[source] = [entry, ...this.rankings[source]];
    this.byId?.set(entry.madeUp.id, entry);
    return rowOf(entry);
  }

  change(id: string, changes: Body): Body {
    const old = this.find(id);
    if (!old) throw new Refusal(404, 'The pool has no donor with that GRID, and no cord unit with that id.');
    const hla = { ...(old.changes?.hla as Body | undefined), ...(changes.hla as Body | undefined) };
    const entry = { ...old, updatedAt: this.settings.now(), changes: { ...old.changes, ...changes, hla } };
    const { source } = old.madeUp;
    this.rankings[source] = this.rankings[source].map((each) => (each === old ? entry : each));
    this.byId?.set(id, entry);
    return rowOf(entry);
  }

  /** The registries take turns, so that a client that forgets to filter by ION gets the wrong donors at once. */
  private fill(source: Source, size: 'donors' | 'cords'): Ranking {
    const { registries, pool, now } = this.settings;
    const shares = registries.map((each) => ({ ion: each.ion, size: each[size] ?? (each.answers ? pool[size] : 0) }));
    const [entries, updatedAt] = [[] as Entry[], now() - 30 * DAY_MS];
    const most = Math.max(...shares.map((share) => share.size));
    for (let number = 1; number <= most; number++) {
      for (const { ion, size } of shares) {
        if (number <= size) entries.push({ madeUp: new MadeUp(source, ion, number, pool.seed), updatedAt });
      }
    }
    return entries;
  }
}

export function poolControls(pool: Pool): PoolControls {
  const rows = (source: Source, ion?: number): Body[] =>
    pool.ranking(source).flatMap((entry) => ((ion ?? entry.madeUp.ion) === entry.madeUp.ion ? [rowOf(entry)] : []));
  return {
    donors: (ion) => rows('donors', ion),
    cords: (ion) => rows('cbus', ion),
    addDonor: (ion, changes) => pool.add('donors', ion, changes),
    addCord: (ion, changes) => pool.add('cbus', ion, changes),
    change: (id, changes) => pool.change(id, changes),
  };
}
