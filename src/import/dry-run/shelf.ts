import type { LookupKeys, Table } from '../../translation/facts/table';
import type { Scratch } from '../scratch/scratch';
import { ScratchMap } from '../scratch/scratch-map';

type Key = readonly (string | undefined)[];

/** One way to find shelved rows again. It may find too many, since the table chooses among them. */
export interface Filing<Row> {
  name: string;
  keysOf(row: Row): Key[];
  /** How much of a lookup's key it uses. */
  parts: number;
  /** Set where the newest few are enough. */
  most?: number;
}

export interface Filings<Row, Lookup extends keyof LookupKeys> {
  /** The lookup that finds a row by its identity, and a row's key for it. */
  own: Lookup;
  keyOf(row: Row): LookupKeys[Lookup];
  /** Nothing for `own`. */
  byLookup: Record<Lookup, Filing<Row> | undefined>;
}

const joined = (key: Key): string => key.join('\0');

/** Stands behind a table of facts as Postgres does in the gateway: it takes the rows, and hands back those looked for. */
export class Shelf<Row, Lookup extends keyof LookupKeys> {
  private readonly rows: ScratchMap<Row>;
  private readonly files: ScratchMap<string>;
  /** The rows that the table has asked for, as the shelf has them, and likewise the files. */
  private readonly lent = new Map<string, Row | undefined>();
  private readonly opened = new Set<string>();
  private readonly changed = new Map<string, LookupKeys[Lookup]>();

  constructor(
    private readonly table: Table<Row, Lookup>,
    private readonly filings: Filings<Row, Lookup>,
    scratch: Scratch,
  ) {
    [this.rows, this.files] = [new ScratchMap(scratch), new ScratchMap(scratch)];
    table.backing = this;
  }

  beforeFind(lookup: Lookup, key: Key): void {
    const filing = this.filings.byLookup[lookup];
    if (filing) this.open(filing, key);
    else this.lend(joined(key));
  }

  /** A write that is rolled back must leave the shelved row in the table. */
  beforePut(row: Row): void {
    const key = this.filings.keyOf(row);
    this.lend(joined(key));
    this.changed.set(joined(key), key);
  }

  /** A measure of the memory that the table holds. */
  get inUse(): number {
    return this.lent.size + this.opened.size;
  }

  /** Empties the table. Nothing before this can be rolled back. */
  putAway(): void {
    for (const [id, key] of this.changed) {
      const [before, [row]] = [this.lent.get(id), this.table.find(this.filings.own, ...key)];
      if (!row || row === before) continue;
      this.rows.add(id, row);
      const filed = before ? this.filesOf(before) : [];
      for (const file of new Set(this.filesOf(row))) if (!filed.includes(file)) this.files.add(file, id);
    }
    for (const kept of [this.table, this.lent, this.opened, this.changed]) kept.clear();
  }

  private filesOf(row: Row): string[] {
    const filings = new Set(Object.values<Filing<Row> | undefined>(this.filings.byLookup));
    return [...filings].flatMap((filing) => filing?.keysOf(row).map((key) => joined([filing.name, ...key])) ?? []);
  }

  private open({ name, parts, most }: Filing<Row>, key: Key): void {
    const file = joined([name, ...key.slice(0, parts)]);
    if (this.opened.has(file)) return;
    this.opened.add(file);
    for (const id of this.files.valuesOf(file, most).reverse()) this.lend(id);
  }

  private lend(id: string): void {
    if (this.lent.has(id)) return;
    const row = this.rows.newest(id);
    this.lent.set(id, row);
    if (row) this.table.load(this.filings.own, [], [row]);
  }
}
