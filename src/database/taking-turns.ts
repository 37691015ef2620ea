import type { Lead, Sql } from './database';

/** A lead for tasks that run side by side. It has one connection, so a transaction keeps the others out until it ends. */
export function takingTurns(lead: Lead): Lead {
  let last: Promise<unknown> = Promise.resolve();
  function inTurn<T>(use: () => Promise<T>): Promise<T> {
    const result = last.then(use);
    last = result.catch(() => undefined);
    return result;
  }
  return {
    get lost() {
      return lead.lost;
    },
    release: () => lead.release(),
    query: <Row>(text: string, values?: readonly unknown[]) => inTurn(() => lead.query<Row>(text, values)),
    transaction: <T>(work: (sql: Sql) => Promise<T>) => inTurn(() => lead.transaction(work)),
  };
}
