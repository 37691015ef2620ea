import type { Logger } from 'pino';
import { STEPS } from '../common/observations';
import type { Entry } from './journal';

type Names = 'sourceId' | 'queue' | 'direction' | 'type' | 'partner' | 'refCode' | 'referenceMessageId';
export type Logged = Pick<Entry, 'id' | Names | 'code' | 'cause'> & Partial<Pick<Entry, 'state'>>;

const ALERTS = ['alert', 'alertUpdate'];

/** One line for one step. `messageId` is the same on every line about a message and about what is made from it. */
export function logEntry(log: Logger, entry: Logged, event: string): void {
  const { id, sourceId, queue, direction, type, partner, refCode, referenceMessageId, state, code, cause } = entry;
  const level = state === 'held' || state === 'refused' || ALERTS.includes(type) ? 'warn' : 'info';
  log[level](
    { messageId: sourceId ?? id, id, queue, direction, type, partner, refCode, referenceMessageId, state, code, cause },
    event,
  );
  STEPS.publish({ entry, event });
}
