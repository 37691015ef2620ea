import { normalId } from '../../match-connect/envelope';
import { Hold } from '../fields/stops';
import type { Fields, Statement } from '../../emdis';
import { BEHIND } from './lanes';
import type { Correlation, Kind, DirectoryRow, Reference, Stopped } from './records';
import type { EntryType } from './request-kinds';
import { type Index, type BatchState, type LookupKeys, type Need, Table } from './table';
import type { Version } from './version';

/** A DONOR_CB that is in the journal and not yet translated. */
export interface DonorUpdate {
  id: string;
  lane: string;
  donor: string;
  statement?: Statement;
  version: Version;
  finished?: boolean;
}

/** A PAT_UPD that is held before its translation, or unreadable bytes that seem to have one. */
export interface HeldUpdate {
  id: string;
  patient: string;
  statement?: Statement;
  version: Version;
  finished?: boolean;
}

/** An unfinished post that has been tried, and may so have an id at the partner that the gateway has not stored. */
export interface PostUnderWay {
  id: string;
  partner: string;
  since: Date;
  finished?: boolean;
}

/** Enough to tell whether a reply fits one message or several. */
export const MOST_FITTING = 20;

/** These posts get no id that a partner could cite. */
export const NEVER_CITED: readonly EntryType[] = ['messageResponse', 'patient', 'attachment'];

const DIRECTORY_ROWS = {
  directoryRow: ({ kind, owner, id }) => [kind, owner, id],
  directoryRowByAlias: ({ kind, owner, alias }) => [kind, owner, alias],
} satisfies Record<string, Index<DirectoryRow>>;

const CORRELATIONS = {
  correlation: ({ id }) => [id],
  byRefCode: (row) => (row.state === 'denied' ? undefined : [row.partner, row.refCode]),
  /** These two find only what began on Match-Connect. */
  byPatient: (row) => (row.detail.onEmdis ? undefined : [row.partner, row.patient]),
  byPair: (row) => (row.detail.onEmdis ? undefined : [row.partner, row.patient, row.donor]),
  byDonor: (row) => [row.donor],
  /** The hub's open requests, on either network, that name an address. The key is the partner and the INST_ID. */
  openByAddress: (row) => (row.state === 'open' && row.requester === 'hub' ? [row.partner] : undefined),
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

export type Lookup = keyof LookupKeys;

/** The key is partner, EMDIS type, REF_CODE, P_ID and D_ID. The last three may be empty. */
function fitsReply({ patient, detail }: Reference, [, type = '', ...ids]: readonly string[]): boolean {
  const own = [detail.refCode, patient, detail.donor];
  return detail.types.some((one) => one === type) && ids.every((id, at) => id === '' || id === own[at]);
}

/** The key that wakes entries which wait for a directory row, by either of its ids. */
export function directoryKey(kind: Kind, owner: string, id: string): string {
  return `${kind} ${owner} ${id}`;
}

/** The keys that these changed directory rows wake. Nothing waits for a pair or for what a receiver has been told. */
export function keysOfDirectoryRows(directoryRows: readonly DirectoryRow[]): string[] {
  return directoryRows
    .filter(({ kind }) => kind !== 'told' && kind !== 'pair')
    .flatMap(({ kind, owner, id, alias = id }) => [directoryKey(kind, owner, id), directoryKey(kind, owner, alias)]);
}

/** To go on without a damaged row would be a guess. */
function sound([row]: DirectoryRow[]): DirectoryRow | undefined {
  if (!row?.damaged) return row;
  const cause = 'A record that it needs cannot be read from Postgres';
  throw new Hold('AWAITING_RECORD', cause, directoryKey(row.kind, row.owner, row.id));
}

/** A batch's working copy of the directory, the correlations and the journal. Rows are replaced, never changed. */
export class Facts {
  private readonly batchState: BatchState;
  readonly directoryRows: Table<DirectoryRow, keyof typeof DIRECTORY_ROWS>;
  readonly correlations: Table<Correlation, keyof typeof CORRELATIONS>;
  readonly references: Table<Reference, 'reference' | 'inbound'>;
  readonly stopped: Table<Stopped, keyof typeof STOPPED>;
  readonly heldUpdates: Table<HeldUpdate, 'heldUpdates'>;
  /** The values of `donorIdFromGrid` that an imported inventory has contradicted. */
  readonly disprovedRules: Table<{ rule: string }, 'disprovedRule'>;
  readonly donorUpdates: Table<DonorUpdate, 'donorUpdates'>;
  readonly postsUnderWay: Table<PostUnderWay, 'postsUnderWay'>;

  constructor(complete = false) {
    this.batchState = { undo: [], needs: [], complete };
    const table = <Row, Name extends Lookup>(
      identity: (row: Row) => string,
      indexes: Record<Name, Index<Row>>,
      filters?: Partial<Record<NoInfer<Name>, (row: Row, key: readonly string[]) => boolean>>,
    ): Table<Row, Name> => new Table(identity, indexes, this.batchState, filters);
    this.directoryRows = table((row) => `${row.kind}\0${row.owner}\0${row.id}`, DIRECTORY_ROWS);
    this.correlations = table((row) => row.id, CORRELATIONS, {
      openByAddress: ({ detail }, [, id = '']) => Object.values(detail.addresses ?? {}).includes(id),
    });
    this.references = table(
      (row) => row.id,
      { reference: (row) => [row.id], inbound: (row) => (row.direction === 'inbound' ? [row.partner] : undefined) },
      { inbound: fitsReply },
    );
    this.stopped = table((row) => row.id, STOPPED);
    this.heldUpdates = table((row) => `${row.id} ${row.patient}`, {
      heldUpdates: (row) => (row.finished ? undefined : [row.patient]),
    });
    this.disprovedRules = table((row) => row.rule, { disprovedRule: (row) => [row.rule] });
    this.donorUpdates = table((row) => row.id, {
      donorUpdates: (row) => (row.finished ? undefined : [row.lane, row.donor]),
    });
    this.postsUnderWay = table((row) => row.id, { postsUnderWay: (row) => (row.finished ? undefined : [row.partner]) });
  }

  directoryRow<K extends Kind>(kind: K, owner: string, id: string): DirectoryRow<K> | undefined {
    return sound(this.directoryRows.find('directoryRow', kind, owner, id)) as DirectoryRow<K> | undefined;
  }

  directoryRowByAlias<K extends Kind>(kind: K, owner: string, alias: string): DirectoryRow<K> | undefined {
    return sound(this.directoryRows.find('directoryRowByAlias', kind, owner, alias)) as DirectoryRow<K> | undefined;
  }

  putDirectoryRow<K extends Kind>(directoryRow: DirectoryRow<K>): void {
    this.directoryRows.put(directoryRow);
  }

  correlation(id: string | undefined): Correlation | undefined {
    return id === undefined ? undefined : this.correlations.find('correlation', id)[0];
  }

  /** Another partner's message does not exist for this one. */
  reference(partner: string, id: string): Reference | undefined {
    const find = (written: string): Reference | undefined =>
      this.references.find('reference', written).find((reference) => reference.partner === partner);
    // An earlier release kept a uuid in the letter case in which WMDA gave it.
    const capitals = id.toUpperCase();
    return find(id) ?? (capitals !== id && normalId(capitals) === id ? find(capitals) : undefined);
  }

  /** The inbound messages that a reply of the hub's could be about, latest first. */
  inboundFitting(partner: string, type: string, { REF_CODE = '', P_ID = '', D_ID, CB_ID = '' }: Fields): Reference[] {
    const fitting = this.references.find('inbound', partner, type, REF_CODE, P_ID, D_ID ?? CB_ID);
    return fitting.sort((a, b) => Number(b.entryId) - Number(a.entryId)).slice(0, MOST_FITTING);
  }

  load(lookup: Lookup, keys: readonly (readonly string[])[], rows: readonly unknown[]): void {
    this.tableOf(lookup).load(lookup, keys, rows);
  }

  isNews(lookup: Lookup, rows: readonly unknown[]): boolean {
    return this.tableOf(lookup).isNews(rows);
  }

  /** What has been looked for and not loaded. The caller empties it, loads the facts and translates again. */
  get needs(): Need[] {
    return this.batchState.needs;
  }

  /** A point that `rollBack` can return to. */
  mark(): number {
    return this.batchState.undo.length;
  }

  /** Lets go of what `rollBack` would need, for facts that outlive a batch. */
  dropUndo(): void {
    this.batchState.undo.length = 0;
  }

  rollBack(mark: number): void {
    while (this.batchState.undo.length > mark) this.batchState.undo.pop()?.();
  }

  private tableOf(lookup: Lookup): Table<unknown, Lookup> {
    return Object.values(this).find((value) => value instanceof Table && value.has(lookup)) as Table<unknown, Lookup>;
  }
}
