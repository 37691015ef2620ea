import { type ErrorCode, isCode } from '../../common/codes';
import { PASSED_ON } from '../fields/stops';
import { type EntryType, REQUESTS } from './request-kinds';

/** Messages of one direction, partner and patient share a lane, and keep their order in it. */
export function laneOf(direction: 'outbound' | 'inbound', partner: string, patient = ''): string {
  return `${direction} ${partner} ${patient}`;
}

/** The key that wakes the entries which stay behind others in a lane. */
export const laneKey = (lane: string): string => `lane ${lane}`;

export interface Queued {
  type: EntryType;
  donor?: string;
  refCode?: string;
  code?: string;
  state?: 'waiting' | 'held';
}

/** What a message is, as far as its place in the lane goes. Bad news is a rejection, or a donor who is TU or DE. */
export type Nature = 'directory' | 'withdrawal' | 'badNews' | 'text' | 'other';

export interface Traits {
  nature?: Nature;
  hasGrid?: boolean;
}

/** The lane of unreadable bytes that seem to contain a PAT_UPD. */
export const UNREADABLE_UPDATES = 'unreadable PAT_UPD';

export const BEHIND = 'BEHIND';

/** The key of entries so far back in their lane that they are not woken each time that its front moves. */
export const FAR_BEHIND = 'far behind';

/** Waits that end with one of the gateway's own calls to WMDA, or become another wait if that call is held. */
export const OWN_CALLS: readonly ErrorCode[] = ['AWAITING_POST', 'AWAITING_WMDA_ID'];
/** Waits for something that is itself held. */
const FOR_OPERATOR: readonly ErrorCode[] = ['AWAITING_HELD_POST', 'AWAITING_HELD_PATIENT'];

/** What may pass an earlier message of its lane, by the reason for which that has stopped. */
const PASSING = {
  /** It stops the whole lane, because a STP or a cancellation that waits must not be overtaken. */
  ownCall: { stops: 'lane', except: ['directory'] },
  /** It lacks a fact, and ends at its deadline. */
  fact: { stops: 'donor', except: ['directory', 'withdrawal'] },
  heldRequest: { stops: 'donor', except: ['directory', 'withdrawal', 'badNews', 'text'] },
  /** Versions and the last check keep it from doing harm if it goes later. */
  heldOther: { stops: 'nothing', except: [] },
} as const satisfies Record<string, { stops: string; except: readonly Nature[] }>;

function reasonOf({ type, state, code }: Queued): keyof typeof PASSING {
  if (isCode(code, ...OWN_CALLS)) return 'ownCall';
  if (state !== 'held' && !isCode(code, ...FOR_OPERATOR)) return 'fact';
  return REQUESTS.includes(type) && !isCode(code, ...PASSED_ON) ? 'heldRequest' : 'heldOther';
}

/** Whether a message must stay behind an earlier one of its lane that is waiting or held. */
export function staysBehind(later: Queued & Traits, earlier: Queued): boolean {
  const { stops, except } = PASSING[reasonOf(earlier)];
  if (stops === 'nothing' || except.some((nature) => nature === later.nature)) return false;
  // It may bring just what the earlier one lacks.
  if (isCode(earlier.code, 'GRID_UNKNOWN') && later.hasGrid) return false;
  return stops === 'lane' || (later.donor !== undefined && later.donor === earlier.donor);
}
