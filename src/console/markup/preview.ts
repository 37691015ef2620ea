import { contentOf } from '../../api/messages/content';
import type { Mappings } from '../../config/mapping';
import type { Preview } from '../../repairs/preview';
import { laidOut } from '../pages/bodies';
import { type Html, html } from './html';
import { link } from './links';
import { described, gistOf, receiverOf } from './words';

const MOST_LISTED = 20;

/** Says what each side would receive, and names a side that would receive nothing. */
export function consequences({ deliveries, stopped, isPartial }: Preview, mappings: Mappings, unfolded = false): Html {
  const receivers = new Set(deliveries.map(receiverOf));
  const hasPartner = [...receivers].some((name) => name !== 'The hub' && name !== 'WMDA');
  const lines = deliveries.slice(0, MOST_LISTED).map((entry) => {
    const content = contentOf(entry, mappings);
    const what = entry.queue === 'upload' ? "a change of the donor's record" : described(entry.type, gistOf(content));
    return html`<li>
      <details ${unfolded && html`open`}>
        <summary>
          <strong>${receiverOf(entry)}</strong> receives${entry.queue === 'legacy' && ', on EMDIS,'} ${what}
        </summary>
        <pre>${laidOut(content, 'done').slice(0, 20_000)}</pre>
      </details>
    </li>`;
  });
  const unlisted = deliveries.length - lines.length;
  return html`<ul class="consequences">
    ${lines} ${(unlisted > 0 || isPartial) && html`<li>${isPartial ? 'Many' : unlisted} more messages follow.</li>`}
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
