import { Failure } from '../../common/failure';
import type { Mappings } from '../../config/mapping';
import { partnerByCode } from '../../config/partners';
import { laterVersions, type Mendable, type Placed } from '../../store/mending';
import { sourceOf } from '../translate/entries';
import { cancelledAmong } from './cancelled';
import type { Job } from './job';
import { UNMAPPED, whyNotRetry } from './rules';

/** Each of these replaces what the receiver knows of a patient or a donor, or of one request. */
const STATES_A_PARTY = ['PAT_UPD', 'PAT_STAT', 'DONOR_CB', 'patientUpdate'];
const STATES_A_RESULT = /^(TYP|SMP|IDM|RSV)_RES$|^(typing|sample|idm)Result$|^reservationResponse$/;

/** Where the entry stands, if an old copy of it must not follow a newer one. */
function placeOf(entry: Mendable, mappings: Mappings): Placed | [] {
  // One that was held for want of a mapping had no lane then.
  const { type, lane, donor, refCode } = entry.queue === 'translate' ? sourceOf(entry, mappings).address : entry;
  const place = { id: entry.id, queue: entry.queue, type, lane, donor };
  if (entry.state !== 'held' || !lane || entry.queue === 'legacy') return [];
  if (STATES_A_PARTY.includes(type)) return place;
  return refCode && STATES_A_RESULT.test(type) ? { ...place, refCode } : [];
}

function whyNotNow(entry: Mendable, mappings: Mappings, later?: string): Failure | undefined {
  if (entry.queue === 'wmda' && !partnerByCode(mappings, entry.partner)) return UNMAPPED;
  const stale = `Entry ${later} has since carried newer data, which this one would overwrite. Discard it.`;
  return later && !(entry.queue === 'wmda' && entry.referenceMessageId) ? new Failure('SUPERSEDED', stale) : undefined;
}

/** What stands against a retry of each of `entries`, which are oldest first. It changes nothing. */
export async function obstaclesTo(
  { sql, mappings }: Pick<Job, 'sql' | 'mappings'>,
  entries: readonly Mendable[],
): Promise<Map<string, Failure | undefined>> {
  const candidates = entries.filter((entry) => !whyNotRetry(entry));
  const later = await laterVersions(
    sql,
    candidates.flatMap((entry) => placeOf(entry, mappings)),
  );
  const cancelled = await cancelledAmong({ sql, mappings }, candidates);
  return new Map(
    entries.map((entry) => [
      entry.id,
      whyNotRetry(entry) ?? cancelled.get(entry.id) ?? whyNotNow(entry, mappings, later.get(entry.id)),
    ]),
  );
}
