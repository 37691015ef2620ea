import type { ListedFile } from '../../api/attachments/queries';
import type { Page as Found } from '../../api/search/search';
import { html } from '../markup/html';
import { link } from '../markup/links';
import { type Columns, empty, pager, searchLink, table } from '../markup/parts';
import { relatively } from '../markup/times';
import type { Page } from './layout';

export const FILE_COLUMNS: Columns<ListedFile> = {
  File: ({ id, fileName }) => html`<a href="${link(['attachments', id])}">${fileName || 'Unnamed file'}</a>`,
  Description: ({ description }) => description,
  Size: ({ size }) => `${Math.ceil(size / 1024).toLocaleString('en')} KiB`,
  Way: ({ direction, partner }) => `${direction === 'inbound' ? 'from' : 'to'} ${partner}`,
  REF_CODE: ({ refCode }) => searchLink(refCode),
  Message: ({ messageId }) => html`<a href="${link(['messages', messageId])}">#${messageId}</a>`,
  Stored: ({ createdAt }) => relatively(createdAt),
};

export function attachmentsPage(
  query: { refCode?: string; before?: string },
  { items, next }: Found<ListedFile>,
): Page {
  const none = query.refCode
    ? empty('No attachment has this REF_CODE', 'Its download may still be pending or held.')
    : empty('No attachments', 'PDFs that come from partners or go to them appear here.');
  const body = html`<h1>Attachments</h1>
    <form class="card fields" role="search" action="${link(['attachments'])}">
      <label>REF_CODE <input name="refCode" value="${query.refCode}" maxlength="200" autocomplete="off" /></label>
      <button class="primary">Filter</button>
    </form>
    ${items.length > 0 ? table(FILE_COLUMNS, items) : none} ${pager('attachments', query, next)}`;
  return { title: 'Attachments', body };
}
