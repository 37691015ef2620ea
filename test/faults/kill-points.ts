import type { WorkerName } from '../../src/runtime/signals';
import type { Call } from '../../src/sandbox';

type When = 'before' | 'after';

/** The commit of a statement that fits a pattern, by that worker's lead or by none; or the rename of such a file. */
export type InnerPoint = { when: When } & ({ worker?: WorkerName; commit: string } | { rename: string });

/** A call that WMDA has carried out, and whose reply the gateway never sees. */
export interface OuterPoint {
  call(call: Call): boolean;
}

export type KillPoint = InnerPoint | OuterPoint;

const APPEND = 'INSERT INTO journal';

export const isPost = ({ api, path }: Call): boolean => api === 'connect' && path.endsWith('Request');

/** The boundaries of the steps. One step's "after" is the next one's "before", so each is listed once. */
export const KILL_POINTS = {
  'a spool file is read but not committed': { when: 'before', worker: 'hub-intake', commit: APPEND },
  'a spool file is committed but not moved': { when: 'after', worker: 'hub-intake', commit: APPEND },
  'a spool file is moved but the move is not recorded': { when: 'after', rename: 'to_XB/\\d+\\.msg$' },
  'a message from WMDA is peeked but not committed': { when: 'before', worker: 'wmda-intake', commit: APPEND },
  'a message from WMDA is committed but not consumed': { when: 'after', worker: 'wmda-intake', commit: APPEND },
  'a message from WMDA is consumed but the reply is unseen': {
    call: ({ body }) => body.includes('"shouldPeek":false'),
  },
  'a translation is made but not committed': { when: 'before', worker: 'translate', commit: APPEND },
  'a translation is committed but not announced': { when: 'after', worker: 'translate', commit: APPEND },
  'an attempt is recorded but not made': { when: 'after', worker: 'wmda-delivery', commit: 'SET in_flight = true' },
  'WMDA has a message but the reply is unseen': { call: isPost },
  'WMDA has created a patient but the reply is unseen': {
    call: ({ method, path }) => method === 'POST' && path === 'patients',
  },
  "WMDA's reply is seen but not committed": { when: 'before', worker: 'wmda-delivery', commit: 'state = given.state' },
  'files for the hub are staged but not numbered': { when: 'before', worker: 'hub-delivery', commit: 'SET number' },
  'files for the hub are numbered but not renamed': { when: 'before', rename: '\\.staged-' },
  'the hub has a file but that is not recorded': { when: 'after', rename: '\\.staged-' },
} satisfies Record<string, KillPoint>;
