import { may } from '../../api/access/roles';
import type { MessageDetail } from '../../api/messages/journal-reader';
import { DOUBT, entryLine, entryLink, requestLink, stateOf, TONES, way, why } from '../markup/entries';
import { type Html, html, type Part } from '../markup/html';
import { link } from '../markup/links';
import { facts, patientLink, remedy, searchLink, section } from '../markup/parts';
import { exactly, relatively } from '../markup/times';
import type { Session } from '../session/sessions';
import { fieldAccount, sideBySide } from './bodies';
import type { Page } from './layout';
import { donorIdTable, type Mending, mendingForms } from './mending';

function actions(entry: MessageDetail, mending: Mending, { caller, formToken }: Session): Part {
  if (may(caller, 'operator')) return mendingForms(entry, mending, formToken);
  const { donorIds } = mending;
  return [
    donorIds && donorIdTable(donorIds),
    entry.actions.length > 0 && html`<p class="soft">Only an operator can act on it.</p>`,
  ];
}

function beforeCorrections({ corrections }: MessageDetail): Part {
  const versions = corrections.map(
    ({ by, at, text }, count) =>
      html`<div class="card stack">
        <h3>
          ${count === 0 ? 'As the hub sent it' : 'After the correction above'}, until ${by} corrected it on
          ${exactly(at)}
        </h3>
        <pre>${text.trim()}</pre>
      </div>`,
  );
  return versions.length > 0 && section('Before it was corrected', versions);
}

function verdict(entry: MessageDetail): Part {
  const { state, code, cause, inDoubt, discarded, noRetry } = entry;
  const reason = discarded && html`<p><strong>Discarded by ${discarded.by}:</strong> ${discarded.reason}</p>`;
  const advice = state !== 'discarded' && state !== 'done' && remedy(code);
  const obstacle = noRetry && html`<p><strong>No retry:</strong> ${noRetry}</p>`;
  return (
    (code || cause || reason || inDoubt) &&
    html`<div class="card stack marked ${TONES[state]}">
      ${reason} ${why(entry)} ${advice} ${obstacle} ${inDoubt && DOUBT}
    </div>`
  );
}

/** It tells the state as it is now, since a retry is often over before the page has loaded. */
function afterRetry({ id, state }: MessageDetail): Html {
  const again = html`<a href="${link(['messages', id], { after: 'retry' })}">Look again</a>`;
  return html`<p class="notice ${TONES[state]}" role="status">
    After the retry it is ${state}${state === 'held' && ' again'}. ${state === 'pending' && again}
  </p>`;
}

function details(entry: MessageDetail): Html {
  const { correlation, source, state, waitUntil, retryAt, finishedAt } = entry;
  return facts({
    Request: correlation ? requestLink(correlation) : searchLink(entry.refCode),
    Partner: entry.partner,
    Patient: patientLink(entry.patient),
    Donor: searchLink(entry.donor),
    referenceMessageId: entry.referenceMessageId,
    'Made from': source && entryLink(source),
    Recorded: exactly(entry.createdAt),
    Finished: finishedAt && exactly(finishedAt),
    Attempts: entry.attempts,
    'Next attempt': state === 'pending' && retryAt && relatively(retryAt),
    'Wait ends': state === 'waiting' && waitUntil && relatively(waitUntil),
  });
}

/** `family` is the entry and those whose bodies stand beside its own. */
export function messagePage(
  entry: MessageDetail,
  family: MessageDetail[],
  mending: Mending,
  session: Session,
  retried: boolean,
): Page {
  const { id, type, source, deliveries } = entry;
  const lines = deliveries.map((each) => html`<p class="row">${entryLine(each)}</p>`);
  const made = section(source ? 'Made along with it' : 'Made from it', html`<div class="card stack">${lines}</div>`);
  const body = html`<div class="row">
      <h1>${type} #${id} <span class="soft">${way(entry)}</span></h1>
      ${stateOf(entry)}
    </div>
    ${retried && afterRetry(entry)}
    <div class="stack">${verdict(entry)} ${details(entry)} ${actions(entry, mending, session)}</div>
    ${fieldAccount(entry.account ?? source?.account ?? {})} ${lines.length > 0 && made} ${sideBySide(family)}
    ${beforeCorrections(entry)}`;
  return { title: `Message ${id}`, body };
}
