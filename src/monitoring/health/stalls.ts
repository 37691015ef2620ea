import type { Mappings } from '../../config/mapping';
import type { Group } from '../queries';

/** Short enough to show within a minute of the cause, and longer than one call to WMDA takes by default. */
export const PATIENCE_SECONDS = 45;

/** A hub that fetches its messages does so on a beat of its own. */
const FETCH_PATIENCE_SECONDS = 900;

export function isFetchedByHub({ queue, partner }: Group, { partners }: Pick<Mappings, 'partners'>): boolean {
  return queue === 'hub' && partners.some(({ hubCode, transport }) => hubCode === partner && transport === 'http');
}

export function isStalled(group: Group, mappings: Pick<Mappings, 'partners'>): boolean {
  const patience = isFetchedByHub(group, mappings) ? FETCH_PATIENCE_SECONDS : PATIENCE_SECONDS;
  return group.state === 'pending' && group.stillSeconds >= patience;
}
