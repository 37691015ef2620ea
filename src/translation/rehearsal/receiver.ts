import type { Delivery, DeliveryResult } from '../core/delivery';

/** How a delivery ends; nothing leaves it under way. */
export type Receiver = (delivery: Delivery) => (DeliveryResult & { inDoubt?: boolean }) | undefined;

/** Accepts everything, under made-up ids that count up. */
export function acceptingReceiver(firstWmdaId = 123456): Receiver {
  let [posts, patients] = [0, 0];
  return (delivery) => {
    if (delivery.queue !== 'wmda') return { fate: 'delivered' };
    if (delivery.call.name === 'savePatient') {
      return { fate: 'delivered', wmdaId: Number(delivery.body.wmdaId ?? firstWmdaId + patients++) };
    }
    return { fate: 'delivered', referenceMessageId: `00000000-0000-4000-8000-${String(++posts).padStart(12, '0')}` };
  };
}
