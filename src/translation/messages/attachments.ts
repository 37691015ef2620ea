import type { Inbound } from '../inbound';

/** The hub hears of each attachment as text. */
export function noteAttachments(t: Inbound): void {
  t.from.untake('attachment');
}
