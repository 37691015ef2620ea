/**
 * What befalls the gateway as a whole. All conversations share one process, so they share these rounds, and each chooses
 * those in which it acts. The calendar never varies, which lets a conversation be replayed alone.
 */

export type Condition = 'plain' | 'outage' | 'crash' | 'stopping' | 'down' | 'tidying';

export interface Round {
  condition: Condition;
  /** How many steps a conversation may take back to back, before anyone reads an answer. */
  beats: number;
  /** The chance that it takes each of them. */
  bustle: number;
  /** The hub's spool is unmounted in mid-work, for longer than BRIDGE_WAIT_MS. */
  unmounts?: true;
}

export const CONDITION_WORDS: Record<Condition, string> = {
  plain: '',
  outage: 'WMDA answers every call with 503 until these steps are over',
  crash: 'Postgres fails for a while in mid-work, and then the gateway is killed and started again',
  stopping: 'the gateway is killed once it has read this',
  down: 'the gateway is down for longer than BRIDGE_WAIT_MS, and then starts with the changed keepOnEmdis',
  tidying: 'the operator clears what is still held',
};

const plain: Round = { condition: 'plain', beats: 2, bustle: 0.4 };
const tidying: Round = { condition: 'tidying', beats: 0, bustle: 0 };

export const CALENDAR: Round[] = [
  { condition: 'plain', beats: 2, bustle: 0.7 },
  plain,
  { ...plain, unmounts: true },
  { condition: 'outage', beats: 3, bustle: 0.3 },
  plain,
  { condition: 'stopping', beats: 1, bustle: 0.5 },
  { condition: 'down', beats: 3, bustle: 0.35 },
  plain,
  { condition: 'crash', beats: 2, bustle: 0.2 },
  { ...plain, unmounts: true },
  plain,
  tidying,
  tidying,
  tidying,
];

/** The gateway reads the changed mappings when this round ends. */
export const MOVE = CALENDAR.findIndex(({ condition }) => condition === 'down');

export const LAST_TO_ACT = CALENDAR.findLastIndex(({ beats }) => beats > 0);

/**
 * Before the move, messages are dated in the past and an hour apart, so that one that is read late has waited for hours.
 * After it they have the real time, since a match list's row is as old as the moment at which the gateway reads it.
 */
export function hoursBack(round: number, beat: number): number {
  return round > MOVE ? 0 : (MOVE + 1 - round) * 4 - beat;
}
