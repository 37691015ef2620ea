/** Messages of one direction, partner and patient share a lane, and keep their order in it. */
export function laneOf(direction: 'outbound' | 'inbound', partner: string, patient = ''): string {
  return `${direction} ${partner} ${patient}`;
}

/** The key that wakes the entries which stay behind others in a lane. */
export const laneKey = (lane: string): string => `lane ${lane}`;

export interface Queued {
  type: string;
  donor?: string;
  refCode?: string;
  code?: string;
}

/** What a message is, as far as its place in the lane goes. */
export interface Traits {
  /** A cancellation, a release or STP. */
  withdraws?: boolean;
  hasGrid?: boolean;
}

export const BEHIND = 'BEHIND';

/**
 * Waits for one of the gateway's own calls to WMDA. They end with that call, so nothing need pass them; and they
 * stop the whole lane, because a STP or a cancellation that waits must not be overtaken.
 */
export const OWN_CALLS = ['AWAITING_POST', 'AWAITING_WMDA_ID'];

export const INCOMPLETE = ['RESULT_INCOMPLETE', 'EXTRACTION_DATE_MISSING'];

/** These only add to the directory, and may be just what an earlier message waits for. */
const NEVER_BEHIND = ['PAT_UPD', 'NEW_ADD', 'CBU_FULL', 'CBU_DIFF'];

/** Whether the later message brings what the earlier one lacks. */
function supplies(later: Queued & Traits, earlier: Queued): boolean {
  if (earlier.code === 'GRID_UNKNOWN') return later.hasGrid === true;
  if (earlier.code === 'EXTRACTION_DATE_MISSING' && later.type === 'SMP_ARR') return true;
  return INCOMPLETE.includes(earlier.code ?? '') && later.type === earlier.type && later.refCode === earlier.refCode;
}

/** Whether a message must stay behind an earlier one of its lane that is waiting or held. */
export function staysBehind(later: Queued & Traits, earlier: Queued): boolean {
  if (NEVER_BEHIND.includes(later.type)) return false;
  if (OWN_CALLS.includes(earlier.code ?? '')) return true;
  if (later.donor === undefined || later.donor !== earlier.donor) return false;
  return !later.withdraws && !supplies(later, earlier);
}
