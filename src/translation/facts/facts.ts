import type { Statement } from '../../emdis';
import { BEHIND } from '../lanes';
import type { Correlation, Kind, Listing, Reference, Stopped } from './records';
import { type Index, type Ledger, type Need, Table } from './table';

/** A DONOR_CB that is in the journal and not yet translated. */
export interface DonorUpdate {
  id: string;
  lane: string;
  donor: string;
  statement?: Statement;
}

/** When the earliest unfinished post to a partner was first tried. */
export interface PostsUnderWay {
  partner: string;
  since: Date;
}

/** The latest inbound message that fits the key: partner, EMDIS type, REF_CODE, P_ID and D_ID, each or empty. */
export interface LatestInbound {
  key: string[];
  id: string;
}

const LISTINGS = {
  listing: ({ kind, owner, id }) => [kind, owner, id],
  listingByAlias: ({ kind, owner, alias }) => [kind, owner, alias],
} satisfies Record<string, Index<Listing>>;

const CORRELATIONS = {
  correlation: ({ id }) => [id],
  byRefCode: (row) => (row.state === 'denied' ? undefined : [row.partner, row.refCode]),
  /** These two find only what began on Match-Connect. */
  byPatient: (row) => (row.detail.onEmdis ? undefined : [row.partner, row.patient]),
  byPair: (row) => (row.detail.onEmdis ? undefined : [row.partner, row.patient, row.donor]),
  onEmdis: (row) => (row.detail.onEmdis ? [row.partner, row.patient] : undefined),
  openByFingerprint: (row) =>
    row.state === 'open' && row.requester === 'partner' ? [row.partner, row.fingerprint] : undefined,
} satisfies Record<string, Index<Correlation>>;

const STOPPED = {
  stoppedInLane: (row) => (row.finished ? undefined : [row.lane]),
  blockersInLane: (row) => (row.finished || row.queue !== 'translate' || row.code === BEHIND ? undefined : [row.lane]),
  /** An outbound request goes by its REF_CODE, an inbound one by its own id. */
  stoppedByName: (row) =>
    row.finished ? undefined : [row.partner, row.direction === 'outbound' ? row.refCode : row.referenceMessageId],
} satisfies Record<string, Index<Stopped>>;

export type Lookup =
  | keyof typeof LISTINGS
  | keyof typeof CORRELATIONS
  | keyof typeof STOPPED
  | 'reference'
  | 'latestInbound'
  | 'donorUpdates'
  | 'postsUnderWay';

/** The key that wakes entries which wait for a listing, by either of its ids. */
export function listingKey(kind: Kind, owner: string, id: string): string {
  return `${kind} ${owner} ${id}`;
}

export const byId = (a: { id: string }, b: { id: string }): number => Number(a.id) - Number(b.id);

/** A batch's working copy of the directory, the correlations and the journal. Rows are replaced, never changed. */
export class Facts {
  private readonly ledger: Ledger;
  readonly listings: Table<Listing, keyof typeof LISTINGS>;
  readonly correlations: Table<Correlation, keyof typeof CORRELATIONS>;
  readonly references: Table<Reference, 'reference'>;
  readonly stopped: Table<Stopped, keyof typeof STOPPED>;
  readonly latestInbound: Table<LatestInbound, 'latestInbound'>;
  readonly donorUpdates: Table<DonorUpdate, 'donorUpdates'>;
  readonly postsUnderWay: Table<PostsUnderWay, 'postsUnderWay'>;

  constructor(complete = false) {
    this.ledger = { undo: [], needs: [], complete };
    const table = <Row, Name extends string>(
      identity: (row: Row) => string,
      indexes: Record<Name, Index<Row>>,
    ): Table<Row, Name> => new Table(identity, indexes, this.ledger);
    this.listings = table((row) => `${row.kind}\0${row.owner}\0${row.id}`, LISTINGS);
    this.correlations = table((row) => row.id, CORRELATIONS);
    this.references = table((row) => row.id, { reference: (row) => [row.id] });
    this.stopped = table((row) => row.id, STOPPED);
    this.latestInbound = table((row) => row.key.join('\0'), { latestInbound: (row) => row.key });
    this.donorUpdates = table((row) => row.id, { donorUpdates: (row) => [row.lane, row.donor] });
    this.postsUnderWay = table((row) => row.partner, { postsUnderWay: (row) => [row.partner] });
  }

  listing<K extends Kind>(kind: K, owner: string, id: string): Listing<K> | undefined {
    return this.listings.find('listing', kind, owner, id)[0] as Listing<K> | undefined;
  }

  listingByAlias<K extends Kind>(kind: K, owner: string, alias: string): Listing<K> | undefined {
    return this.listings.find('listingByAlias', kind, owner, alias)[0] as Listing<K> | undefined;
  }

  list<K extends Kind>(listing: Listing<K>): void {
    this.listings.put(listing);
  }

  correlation(id: string | undefined): Correlation | undefined {
    return id === undefined ? undefined : this.correlations.find('correlation', id)[0];
  }

  /** Another partner's message does not exist for this one. */
  reference(partner: string, id: string): Reference | undefined {
    return this.references.find('reference', id).find((reference) => reference.partner === partner);
  }

  load(lookup: Lookup, keys: readonly (readonly string[])[], rows: readonly unknown[]): void {
    this.tableOf(lookup).load(lookup, keys, rows);
  }

  isNews(lookup: Lookup, rows: readonly unknown[]): boolean {
    return this.tableOf(lookup).isNews(rows);
  }

  /** What has been looked for and not loaded. The caller empties it, loads the facts and translates again. */
  get needs(): Need[] {
    return this.ledger.needs;
  }

  /** A point that `rollBack` can return to. */
  mark(): number {
    return this.ledger.undo.length;
  }

  /** Lets go of what `rollBack` would need, for facts that outlive a batch. */
  settle(): void {
    this.ledger.undo.length = 0;
  }

  rollBack(mark: number): void {
    while (this.ledger.undo.length > mark) this.ledger.undo.pop()?.();
  }

  private tableOf(lookup: Lookup): Table<unknown, string> {
    return Object.values(this).find((value) => value instanceof Table && value.has(lookup)) as Table<unknown, string>;
  }
}
