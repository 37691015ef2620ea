import { may } from '../../api/access/roles';
import type { MessageDetail } from '../../api/messages/journal-reader';
import { DOUBT, entryLine, entryLink, requestLink, stateOf, TONES, way, why } from '../markup/entries';
import { type Html, html, type Part } from '../markup/html';
import { link } from '../markup/links';
import { facts, remedy, searchLink, section } from '../markup/parts';
import { exactly, relatively } from '../markup/times';
import type { Session } from '../session/sessions';
import { fieldAccount, sideBySide } from './bodies';
import { type Page, postForm } from './layout';

const RETRY = html`<p class="soft">Mend the cause first. The gateway then takes this message up again.</p>
  <div><button class="primary">Retry</button></div>`;

const DISCARD = html`<p class="soft">The gateway gives this message up. That cannot be undone.</p>
  <div class="fields">
    <label class="wide">Reason <input name="reason" maxlength="1000" autocomplete="off" required /></label>
    <button class="danger">Discard</button>
  </div>`;

const CLEAR_DOUBT = html`<p class="soft">Once it is settled with the partner, take it off the list. Nothing is sent.</p>
  <div><button>Clear the doubt</button></div>`;

function actions({ id, actions: possible }: MessageDetail, { caller, formToken }: Session): Part {
  const forms = Object.entries({ retry: RETRY, discard: DISCARD, 'clear-doubt': CLEAR_DOUBT })
    .filter(([action]) => possible.some((one) => one === action))
    .map(([action, fields]) => postForm(['messages', id, action], formToken, 'card stack action', fields));
  if (forms.length === 0) return undefined;
  if (!may(caller, 'operator')) return html`<p class="soft">Only an operator can act on it.</p>`;
  return html`<div class="halves">${forms}</div>`;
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
    Patient: searchLink(entry.patient),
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
export function messagePage(entry: MessageDetail, family: MessageDetail[], session: Session, retried: boolean): Page {
  const { id, type, source, deliveries } = entry;
  const lines = deliveries.map((each) => html`<p class="row">${entryLine(each)}</p>`);
  const made = section(source ? 'Made along with it' : 'Made from it', html`<div class="card stack">${lines}</div>`);
  const body = html`<div class="row">
      <h1>${type} #${id} <span class="soft">${way(entry)}</span></h1>
      ${stateOf(entry)}
    </div>
    ${retried && afterRetry(entry)}
    <div class="stack">${verdict(entry)} ${actions(entry, session)} ${details(entry)}</div>
    ${fieldAccount(entry.account ?? source?.account ?? {})} ${lines.length > 0 && made} ${sideBySide(family)}`;
  return { title: `Message ${id}`, body };
}
