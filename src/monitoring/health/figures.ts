import { isCode } from '../../common/codes';
import type { Sql } from '../../database/database';
import { readMarker } from '../../database/markers';
import { type Doubt, type Group, readDoubt, readUnfinished, type Tally } from '../queries';

export interface Gaps {
  count: number;
  latest: { from: number; to: number; at: string }[];
}

/** What Postgres says of the gateway's work. Every replica reads the same. */
export interface Figures {
  groups: Group[];
  doubt: Doubt;
  lastPoll: { at: string } | null;
  sequenceGaps: Gaps;
}

export async function readFigures(sql: Sql): Promise<Figures> {
  return {
    groups: await readUnfinished(sql),
    doubt: await readDoubt(sql),
    lastPoll: (await readMarker(sql, 'last poll')) ?? null,
    sequenceGaps: (await readMarker(sql, 'sequence gaps')) ?? { count: 0, latest: [] },
  };
}

export function tally(groups: readonly Group[], state: Group['state'], queue?: string): Tally {
  const own = groups.filter((group) => group.state === state && (queue === undefined || group.queue === queue));
  return {
    count: own.reduce((sum, { count }) => sum + count, 0),
    oldestSeconds: own.length > 0 ? Math.max(...own.map(({ oldestSeconds }) => oldestSeconds)) : null,
  };
}

/** The cancellations and releases that their receiver has denied, so the request or the reservation still stands. */
export function refusedCancellations({ groups }: Pick<Figures, 'groups'>): Group[] {
  return groups.filter(({ state, code }) => state === 'held' && isCode(code, 'WITHDRAWAL_DENIED'));
}
