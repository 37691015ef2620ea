import type { Facts } from '../../translation/facts/facts';
import type { Correlation } from '../../translation/facts/records';
import type { Scratch } from '../scratch/scratch';
import { type Filing, Shelf } from './shelf';

/** Of rows and lookups together. */
const MOST_IN_USE = 5000;

const BY_PATIENT: Filing<Correlation> = { name: 'patient', parts: 2, keysOf: (row) => [[row.partner, row.patient]] };

/**
 * Every NEW_ADD looks for the open requests that name its address, and a payer may be in all of them. They decide how
 * many texts a change makes, and not whether it passes.
 */
const BY_ADDRESS: Filing<Correlation> = {
  name: 'address',
  parts: 2,
  most: 100,
  keysOf: ({ state, partner, detail }) =>
    state === 'open' ? Object.values(detail.addresses ?? {}).map((id) => [partner, id]) : [],
};

/** Keeps a rehearsal's directory and correlations out of memory, but for those used lately. */
export class ShelvedFacts {
  private readonly shelves: { inUse: number; putAway(): void }[];

  constructor(
    private readonly facts: Facts,
    scratch: Scratch,
    private readonly most = MOST_IN_USE,
  ) {
    const directory = new Shelf(
      facts.directoryRows,
      {
        own: 'directoryRow',
        keyOf: ({ kind, owner, id }) => [kind, owner, id],
        byLookup: {
          directoryRow: undefined,
          directoryRowByAlias: {
            name: 'alias',
            parts: 3,
            keysOf: ({ kind, owner, alias }) => (alias === undefined ? [] : [[kind, owner, alias]]),
          },
        },
      },
      scratch,
    );
    const correlations = new Shelf(
      facts.correlations,
      {
        own: 'correlation',
        keyOf: ({ id }) => [id],
        byLookup: {
          correlation: undefined,
          byRefCode: { name: 'refCode', parts: 2, keysOf: (row) => [[row.partner, row.refCode]] },
          byPatient: BY_PATIENT,
          byPair: BY_PATIENT,
          onEmdis: BY_PATIENT,
          byDonor: { name: 'donor', parts: 1, keysOf: (row) => [[row.donor]] },
          openByAddress: BY_ADDRESS,
          openByFingerprint: {
            name: 'fingerprint',
            parts: 2,
            keysOf: (row) => (row.requester === 'partner' ? [[row.partner, row.fingerprint]] : []),
          },
        },
      },
      scratch,
    );
    this.shelves = [directory, correlations];
  }

  /** Call it between two statements. */
  tidy(): void {
    this.facts.dropUndo();
    for (const shelf of this.shelves) if (shelf.inUse > this.most) shelf.putAway();
  }
}
