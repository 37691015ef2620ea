import { asText } from '../fields/reading';
import type { Inbound } from '../core/inbound';

/** Messages that come from WMDA itself. */

export function alertFromWmda(t: Inbound): void {
  const text = asText(t.from.take('messageText') ?? 'It has no text.');
  const heading = t.type === 'alert' ? 'Alert from WMDA' : 'Update of an alert from WMDA';
  t.textToHub([`${heading}:`, text, ...t.from.takeRest('text')].join('\n'));
}

export function ping(t: Inbound): void {
  t.from.takeRest('remembered');
}
