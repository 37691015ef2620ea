import type { FailureSummary } from '../../common/failure';
import { html } from '../markup/html';
import { link } from '../markup/links';
import { remedy } from '../markup/parts';
import type { Session } from '../session/sessions';
import { framed } from './layout';

const TITLES: Record<number, string> = { 403: 'Not allowed', 404: 'Not found', 503: 'Postgres does not answer' };

export function failurePage(status: number, { code, cause }: FailureSummary, session?: Session): string {
  const title = TITLES[status] ?? 'That did not work';
  const body = html`<div class="card stack marked bad">
    <h1>${title}</h1>
    <p role="alert">${status === 413 ? 'The form is too long.' : cause} <code class="soft">${code}</code></p>
    ${status >= 500 && remedy(code)}
    <p><a href="${link()}">See what needs attention</a></p>
  </div>`;
  return framed({ title, body }, session);
}
