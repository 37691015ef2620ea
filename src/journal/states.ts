export const STATES = ['pending', 'waiting', 'done', 'refused', 'held', 'discarded'] as const;
export type State = (typeof STATES)[number];

const UNFINISHED = ['pending', 'waiting', 'held'] as const;

/**
 * Every way in which an entry changes its state. A new entry is `pending`, unless its intake has already judged it.
 * `done`, `refused` (the sender was told) and `discarded` are final.
 */
export const TRANSITIONS = {
  /** The translator has had its turn at a message. */
  translate: { from: ['pending'], to: ['done', 'waiting', 'refused', 'held'] },
  /** A delivery has ended, or an operator says how it did. An attempt that is to be repeated changes no state. */
  endDelivery: { from: UNFINISHED, to: ['done', 'waiting', 'refused', 'held'] },
  /** A donor's change was checked, and waits for its DIFF file, has gone with it, or cannot go. */
  checkUpload: { from: UNFINISHED, to: ['waiting', 'done', 'held'] },
  /** The fact that it lacked has come. */
  wake: { from: ['waiting', 'held'], to: ['pending'] },
  /** Its deadline has passed, or the entry before it in its lane has woken. */
  endWait: { from: ['waiting'], to: ['pending'] },
  /** A cancellation has caught it before it left. */
  withdraw: { from: UNFINISHED, to: ['done'] },
  /** An ECS mail that waited for earlier numbers, or for its other parts, is passed on or left to an operator. */
  endMailWait: { from: ['waiting'], to: ['done', 'held'] },
  /** An operator has sent on a document that the hub mailed. */
  fileDocument: { from: ['held'], to: ['done'] },
  /** The database has been restored, so it may have gone meanwhile. */
  restore: { from: ['pending', 'waiting'], to: ['held'] },
  /** An operator has it tried again. */
  retry: { from: UNFINISHED, to: ['pending'] },
  /** An operator has given it up, or its patient was erased. */
  discard: { from: UNFINISHED, to: ['discarded'] },
} as const satisfies Record<string, { from: readonly State[]; to: readonly State[] }>;

export type Transition = keyof typeof TRANSITIONS;
export type StateAfter<Name extends Transition> = (typeof TRANSITIONS)[Name]['to'][number];

export function allows(name: Transition, from: State, to?: State): boolean {
  const rule: Record<'from' | 'to', readonly State[]> = TRANSITIONS[name];
  return rule.from.includes(from) && (to === undefined || rule.to.includes(to));
}

/** No transition leads out of a finished state. */
export function isFinished(state: State): boolean {
  return (Object.keys(TRANSITIONS) as Transition[]).every((name) => !allows(name, state));
}

/** The states stand in the text of a query, or Postgres could not use the partial indexes. */
const stateIn = (states: readonly State[]): string => `state IN (${states.map((state) => `'${state}'`).join(', ')})`;

export const IS_FINISHED = stateIn(STATES.filter(isFinished));
export const IS_UNFINISHED = stateIn(UNFINISHED);

/** All states, grouped as the partial indexes have them. A query for entries in any state asks each group. */
export const STATES_BY_INDEX = [IS_FINISHED, stateIn(['pending']), stateIn(['waiting', 'held'])];

/** For the WHERE of an UPDATE: the entries that the transition may change. */
export const stateAllows = (name: Transition): string => stateIn(TRANSITIONS[name].from);

/** For its SET. */
export const setState = <Name extends Transition>(_name: Name, to: StateAfter<Name>): string => `state = '${to}'`;
