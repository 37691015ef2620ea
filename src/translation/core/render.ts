import type { Mappings } from '../../config/mapping';
import { choicesFor } from '../../config/partners';
import { writeFml } from '../../emdis';
import { stringifyJson } from '../../match-connect/json';
import type { Delivery } from './delivery';
import type { Outcome } from './outcome';

/** The bytes of a delivery. What the FML writer had to change goes into the outcome's account. */
export function render(delivery: Delivery, outcome: Outcome, mappings: Mappings): Buffer {
  if (delivery.queue === 'legacy') return delivery.bytes;
  if (delivery.queue === 'wmda') return Buffer.from(stringifyJson(delivery.body));
  const { charset, fieldNames, quote } = choicesFor(mappings, delivery.partner);
  const { bytes, notes } = writeFml(delivery.statements, { charset, fieldNames, quote });
  if (notes.length > 0) {
    const changes = notes.map(({ field, change }) => ({ field, how: change }));
    outcome.account = { ...outcome.account, changed: [...(outcome.account?.changed ?? []), ...changes] };
  }
  return bytes;
}
