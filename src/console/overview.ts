import type { JournalReader, Request } from '../api/messages/journal-reader';
import type { Page } from '../api/search/search';
import { isCode } from '../common/codes';
import type { JournalEntry } from '../journal/entities';
import type { Figures } from '../monitoring/health/figures';
import { problemsOf, type Situation } from '../monitoring/health/problems';
import { PATIENCE_SECONDS } from '../monitoring/health/stalls';
import { type Outstanding, overdueRequests } from '../monitoring/overdue/outstanding';
import type { Group } from '../monitoring/queries';

const EXAMPLES = 5;

/** Messages that are stuck for one reason. */
export interface Pile {
  state: 'held' | 'waiting' | 'in doubt';
  code?: string;
  count: number;
  newest: JournalEntry[];
}

export interface Overview {
  figures?: Figures;
  outstanding: Outstanding;
  /** The newest of them. */
  overdue: Page<Request>;
  /** What is wrong apart from those and the piles. */
  problems: string[];
  piles: Pile[];
}

/** A change waits for its DIFF file by design. */
function isStuck({ state, code, oldestSeconds }: Group): boolean {
  return (
    state === 'held' || (state === 'waiting' && oldestSeconds >= PATIENCE_SECONDS && !isCode(code, 'AWAITING_UPLOAD'))
  );
}

function pilesOf({ groups, doubt }: Figures): Omit<Pile, 'newest'>[] {
  const piles = (['held', 'waiting'] as const).flatMap((state) => {
    const own = groups.filter((group) => group.state === state);
    return [...new Set(own.filter(isStuck).map(({ code }) => code))].map((code) => ({
      state,
      code: code ?? undefined,
      count: own.reduce((sum, group) => sum + (group.code === code ? group.count : 0), 0),
    }));
  });
  return doubt.count > 0 ? [...piles, { state: 'in doubt', count: doubt.count }] : piles;
}

/** These have a place of their own on the page. */
const SHOWN_APART = ['held', 'waiting', 'in doubt', 'unacknowledged', 'past due', 'expiring reservations'];

export async function readOverview(situation: Situation, reader: JournalReader): Promise<Overview> {
  const { figures, outstanding = {} } = situation;
  const { faults, warnings } = problemsOf(situation);
  const problems = [...faults, ...warnings].flatMap(({ kind, text }) => (SHOWN_APART.includes(kind) ? [] : text));
  const overview: Overview = { figures, outstanding, problems, piles: [], overdue: { items: [], next: null } };
  if (!figures) return overview;
  for (const pile of pilesOf(figures)) {
    const filter = pile.state === 'in doubt' ? { inDoubt: true } : { state: pile.state, code: pile.code };
    overview.piles.push({ ...pile, newest: (await reader.search({ ...filter, limit: EXAMPLES })).items });
  }
  if (overdueRequests(outstanding).length > 0)
    overview.overdue = await reader.correlations({ overdue: true, limit: EXAMPLES });
  return overview;
}
