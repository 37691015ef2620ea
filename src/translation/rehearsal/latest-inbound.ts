import type { Facts } from '../facts/facts';

/** What the store finds by a query: the latest inbound message under each way that the hub may cite it. */
export function noteLatest(facts: Facts, id: string): void {
  const [reference] = facts.references.find('reference', id);
  if (reference?.direction !== 'inbound') return;
  const { partner, patient, detail } = reference;
  let keys = detail.types.map((type) => [partner, type]);
  for (const part of [detail.refCode, patient, detail.donor]) {
    keys = keys.flatMap((key) => [part ?? '', ''].map((cited) => [...key, cited]));
  }
  for (const key of keys) facts.latestInbound.put({ key, id });
}
