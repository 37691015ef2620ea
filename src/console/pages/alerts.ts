import type { MessageDetail } from '../../api/messages/journal-reader';
import { isObject } from '../../common/json';
import { textAt } from '../../match-connect/read-message';
import { html, type Html } from '../markup/html';
import { link } from '../markup/links';
import { badge, empty, pager } from '../markup/parts';
import { exactly } from '../markup/times';
import { jsonOf } from '../markup/words';
import type { Page } from './layout';

function alert({ id, type, content, createdAt }: MessageDetail): Html {
  const json = jsonOf(content);
  const message = (isObject(json) && (json.originalMessage ?? json)) || {};
  const [text, ...marks] = ['messageText', 'level', 'status'].map((field) => textAt(message, field));
  const absent = content ? 'It has no text.' : 'Retention has removed its text.';
  return html`<article class="card stack">
    <h2 class="row">
      <a href="${link(['messages', id])}">${type === 'alert' ? 'Alert' : 'Update'} #${id}</a>
      ${marks.map((mark) => mark && badge(mark.slice(0, 30), 'plain'))}
      <small class="soft end">${exactly(createdAt)}</small>
    </h2>
    ${text ? html`<p class="text">${text}</p>` : html`<p class="soft">${absent}</p>`}
  </article>`;
}

export function alertsPage(alerts: MessageDetail[], before: string | undefined, next: string | null): Page {
  const none = empty('No alerts', 'WMDA announces outages and other news of its service here.');
  const body = html`<h1>Alerts from WMDA</h1>
    <div class="stack">${alerts.length > 0 ? alerts.map(alert) : none}</div>
    ${pager('alerts', { before }, next)}`;
  return { title: 'Alerts', body };
}
