import type { Kind } from './records';

/** What each lookup asks for. */
export interface LookupKeys {
  directoryRow: [kind: Kind, owner: string, id: string];
  directoryRowByAlias: [kind: Kind, owner: string, alias: string];
  correlation: [id: string];
  byRefCode: [partner: string, refCode: string];
  byPatient: [partner: string, patient: string];
  byPair: [partner: string, patient: string, donor: string];
  byDonor: [donor: string];
  openByAddress: [partner: string, institution: string];
  onEmdis: [partner: string, patient: string];
  openByFingerprint: [partner: string, fingerprint: string];
  stoppedInLane: [lane: string];
  blockersInLane: [lane: string];
  stoppedByName: [partner: string, name: string];
  reference: [id: string];
  inbound: [partner: string, type: string, refCode: string, patient: string, donor: string];
  donorUpdates: [lane: string, donor: string];
  heldUpdates: [patient: string];
  postsUnderWay: [partner: string];
  disprovedRule: [rule: string];
}

/** A question to the database: a lookup and its key. */
export interface Need {
  lookup: string;
  key: readonly string[];
}

/** What the tables of one batch share. */
export interface BatchState {
  undo: (() => void)[];
  /** What was looked for before it was loaded. A translation that adds to this may have to be repeated. */
  needs: Need[];
  /** With no database behind them, what the tables lack does not exist. */
  complete: boolean;
}

/** The key under which a lookup finds a row, or nothing if it does not. */
export type Index<Row> = (row: Row) => readonly (string | undefined)[] | undefined;

const joined = (lookup: string, key: readonly (string | undefined)[]): string => `${lookup}\0${key.join('\0')}`;

function sameKey(key: readonly string[], other: readonly (string | undefined)[] | undefined): boolean {
  return other?.length === key.length && key.every((part, at) => part === other[at]);
}

/** A store that can load rows into a table at once, where the database is asked between two passes. */
interface Backing<Row, Lookup> {
  beforeFind(lookup: Lookup, key: readonly string[]): void;
  beforePut(row: Row): void;
}

/** The rows of one kind that a batch has read or written. */
export class Table<Row, Lookup extends keyof LookupKeys> {
  backing?: Backing<Row, Lookup>;
  private readonly rows = new Map<string, Row>();
  private readonly members = new Map<string, Set<string>>();
  private readonly loaded = new Set<string>();
  /** The rows that have come from the database. */
  private readonly fetched = new Set<string>();
  private readonly written = new Set<string>();

  constructor(
    private readonly identity: (row: Row) => string,
    private readonly indexes: Record<Lookup, Index<Row>>,
    private readonly batchState: BatchState,
    /** For lookups whose index gives only the first part of the key: whether a row fits the whole of it. */
    private readonly filters: Partial<Record<Lookup, (row: Row, key: readonly string[]) => boolean>> = {},
  ) {}

  find<Name extends Lookup>(lookup: Name, ...key: LookupKeys[Name]): Row[] {
    this.backing?.beforeFind(lookup, key);
    const wanted = joined(lookup, key);
    if (!this.batchState.complete && !this.loaded.has(wanted)) this.batchState.needs.push({ lookup, key });
    const found: Row[] = [];
    const fits = this.filters[lookup];
    const indexed = fits ? key.slice(0, 1) : key;
    for (const id of this.members.get(fits ? joined(lookup, indexed) : wanted) ?? []) {
      const row = this.rows.get(id);
      if (row && sameKey(indexed, this.indexes[lookup](row)) && (!fits || fits(row, key))) found.push(row);
    }
    return found;
  }

  put(row: Row): void {
    this.backing?.beforePut(row);
    const id = this.identity(row);
    const [before, wasWritten] = [this.rows.get(id), this.written.has(id)];
    this.batchState.undo.push(() => {
      if (before) this.rows.set(id, before);
      else this.rows.delete(id);
      if (!wasWritten) this.written.delete(id);
    });
    this.written.add(id);
    this.enter(id, row);
  }

  has(lookup: string): lookup is Lookup {
    return Object.hasOwn(this.indexes, lookup);
  }

  /** Takes in what the database has for these keys. A row that the batch already holds is newer. */
  load(lookup: string, keys: readonly (readonly string[])[], rows: readonly Row[]): void {
    for (const key of keys) this.loaded.add(joined(lookup, key));
    for (const row of rows) {
      const id = this.identity(row);
      this.fetched.add(id);
      if (!this.rows.has(id)) this.enter(id, row);
    }
  }

  /** Whether loading these rows could change what `find` has answered. */
  isNews(rows: readonly Row[]): boolean {
    return rows.some((row) => !this.fetched.has(this.identity(row)));
  }

  /** The row of that identity, if the batch has read or written it. It asks the database nothing. */
  held(id: string): Row | undefined {
    return this.rows.get(id);
  }

  /** The rows that the batch has written and the database does not have. */
  added(): Row[] {
    return [...this.written].filter((id) => !this.fetched.has(id)).map((id) => this.rows.get(id) as Row);
  }

  changes(): Row[] {
    return [...this.written].map((id) => this.rows.get(id) as Row);
  }

  takeChanges(): Row[] {
    const changes = this.changes();
    this.written.clear();
    return changes;
  }

  clear(): void {
    if (this.rows.size === 0) return;
    for (const kept of [this.rows, this.members, this.loaded, this.fetched, this.written]) kept.clear();
  }

  private enter(id: string, row: Row): void {
    this.rows.set(id, row);
    for (const lookup in this.indexes) {
      const key = this.indexes[lookup](row);
      if (!key || key.includes(undefined)) continue;
      const name = joined(lookup, key);
      this.members.set(name, (this.members.get(name) ?? new Set<string>()).add(id));
    }
  }
}
