import { isCode } from '../common/codes';
import { Failure } from '../common/failure';
import { sourceOf } from '../journal/entries';
import type { Entry } from '../journal/journal';
import { laterOfTypes, UNADDRESSED } from '../journal/unaddressed';
import { type EntryType, REQUESTS } from '../translation/facts/request-kinds';
import { CANCELLING, cancels } from '../translation/operator/discard';
import type { EntryToRepair } from './queries';
import type { Repair } from './repair';

function obstacle({ id, state }: Entry): Failure {
  const remedy =
    state === 'done' || state === 'refused'
      ? 'That could not withdraw it, so discard it.'
      : 'It is withdrawn once that entry has gone through. If that cannot be, discard it.';
  return new Failure('CANCELLED_SINCE', `Its sender has cancelled it, by entry ${id}. ${remedy}`);
}

/** The held requests among `entries`, which are oldest first, that must not go out because they have been cancelled. */
export async function cancelledAmong(
  { sql, mappings }: Pick<Repair, 'sql' | 'mappings'>,
  entries: readonly EntryToRepair[],
): Promise<Map<string, Failure>> {
  const requests = entries
    .filter(
      ({ queue, state, type }) => queue === 'translate' && state === 'held' && REQUESTS.includes(type as EntryType),
    )
    .map((entry) => ({ entry, source: sourceOf(entry, mappings) }));
  const found = new Map<string, Failure>();
  if (!requests[0]) return found;
  const lanes = requests.flatMap(({ source }) => source.address.lane ?? []);
  for (const later of await laterOfTypes(sql, requests[0].entry.id, CANCELLING, lanes)) {
    const { address } = sourceOf(later, mappings);
    for (const { entry, source } of requests) {
      // One that went through while the request stood in its lane has spared it on purpose, as STP does in a work-up.
      const spared = later.state === 'done' && !isCode(entry.code, ...UNADDRESSED);
      if (Number(later.id) > Number(entry.id) && !spared && cancels(address, source))
        found.set(entry.id, obstacle(later));
    }
  }
  return found;
}
