import { contentOf } from '../../api/messages/content';
import type { Mappings } from '../../config/mapping';
import { afterDeliveryOf } from '../../journal/delivery-results';
import type { Entry } from '../../journal/journal';
import type { Preview } from '../../repairs/preview';
import { laidOut } from '../pages/bodies';
import { type Html, html } from './html';
import { link } from './links';
import { described, gistOf, receiverOf } from './words';

const MOST_LISTED = 20;

/** What a sender gets once its message has arrived. */
function repliesAfter(entry: Entry): string[] {
  const { acknowledge, posted } = afterDeliveryOf(entry);
  if (acknowledge)
    return [
      `${entry.partner} then receives ${acknowledge.warning ? `a warning: ${acknowledge.warning}` : 'an acknowledgement'}`,
    ];
  return posted?.ackId ? ['The hub then receives the acknowledgement that it has asked for'] : [];
}

/** Says what each side would receive, and names a side that would receive nothing. */
export function consequences({ deliveries, stopped, isPartial }: Preview, mappings: Mappings, unfolded = false): Html {
  const later = [...new Set(deliveries.flatMap(repliesAfter))];
  const receivers = new Set([...deliveries.map(receiverOf), ...later.map((words) => words.split(' then ')[0])]);
  const hasPartner = [...receivers].some((name) => name !== 'The hub' && name !== 'WMDA');
  const lines = deliveries.slice(0, MOST_LISTED).map((entry) => {
    const content = contentOf(entry, mappings);
    const what = entry.queue === 'upload' ? "a change of the donor's record" : described(entry.type, gistOf(content));
    return html`<li>
      <details ${unfolded && html`open`}>
        <summary>
          <strong>${receiverOf(entry)}</strong> receives${entry.queue === 'legacy' && ', on EMDIS,'} ${what}
          ${entry.refCode && html`<span class="soft">(${entry.refCode})</span>`}
        </summary>
        <pre>${laidOut(content, 'done').slice(0, 20_000)}</pre>
      </details>
    </li>`;
  });
  const unlisted = deliveries.length - lines.length;
  return html`<ul class="consequences">
    ${lines} ${later.map((words) => html`<li>${words}.</li>`)}
    ${(unlisted > 0 || isPartial) && html`<li>${isPartial ? 'Many' : unlisted} more messages follow.</li>`}
    ${!isPartial && !hasPartner && html`<li><strong>The partner</strong> receives nothing.</li>`}
    ${!isPartial && !receivers.has('The hub') && html`<li><strong>The hub</strong> receives nothing${hasPartner && ' for now'}.</li>`}
    ${stopped
      .slice(0, MOST_LISTED)
      .map(
        ({ id, type, state, cause }) =>
          html`<li>
            <a href="${link(['messages', id])}">${type} #${id}</a> would be <strong>${state}</strong>: ${cause}
          </li>`,
      )}
  </ul>`;
}
