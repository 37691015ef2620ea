import type { MessageDetail } from '../../api/messages/journal-reader';
import type { DonorIdsInView } from '../donor-ids';
import { type Html, html, type Part } from '../markup/html';
import { anyOf, checkbox, type Columns, hidden, select, table } from '../markup/parts';
import { type Page, postForm } from './layout';

/** The forms by which an operator mends things. */

/** What a retry and a discard would lead to, for those of the two that are possible. */
export interface Mending {
  retry?: Html;
  discard?: Html;
  donorIds?: DonorIdsInView;
}

type IdRow = [source: string, id: string | null | undefined, connectId: string | null | undefined];

const ID_COLUMNS: Columns<IdRow> = {
  'According to': ([source]) => source,
  D_ID: ([, id]) => id ?? 'none',
  'GRID or cord unit id': ([, , connectId]) => connectId ?? 'none',
};

export function donorIdTable({ source, message, directory }: DonorIdsInView): Html {
  const known = directory.map(({ owner, id, alias }): IdRow => [`The directory, for ${owner}`, id, alias]);
  const rows: IdRow[] = [[source, message.id, message.connectId], ...known];
  return html`${table(ID_COLUMNS, rows)}
  ${known.length === 0 && html`<p class="soft">The directory knows neither id.</p>`}`;
}

export function linkForm(id: string, ids: DonorIdsInView, formToken: string): Html {
  const { message, directory, owners } = ids;
  const input = (label: string, name: string, value?: string): Html =>
    html`<label class="wide"
      >${label} <input name="${name}" value="${value}" maxlength="200" spellcheck="false" autocomplete="off" required
    /></label>`;
  const fields = html`<h2>Link the donor</h2>
    ${donorIdTable(ids)}
    <p class="soft">Check both ids in the hub. A wrong link sends a request to the wrong donor.</p>
    <div class="fields">
      ${hidden('message', id)} ${input('D_ID', 'donorId', message.id)}
      ${input('GRID or cord unit id', 'connectId', message.connectId)}
      ${select('Donor of', 'owner', { ...anyOf(owners), '': 'as the ids say' })}
      ${directory.some(({ alias }) => alias) && checkbox("Replace the directory's link", 'replace', 'true')}
      <button>Preview the link</button>
    </div>`;
  return postForm(['mend', 'link'], formToken, 'card stack', fields);
}

export function correctionForm(id: string, text: string, formToken: string): Html {
  const fields = html`<h2>Correct the statement</h2>
    <p class="soft">Its type and ids must stay. The original is kept, and the hub is warned of what you change.</p>
    ${hidden('message', id)}
    <label>Statement <textarea name="text" rows="8" spellcheck="false" required>${text}</textarea></label>
    <div><button>Preview the translation</button></div>`;
  return postForm(['mend', 'correct'], formToken, 'card stack', fields);
}

export function mendingForms(entry: MessageDetail, { retry, discard, donorIds }: Mending, formToken: string): Part {
  const { id, actions, correctable, content } = entry;
  const forms: Record<MessageDetail['actions'][number], Html> = {
    retry: html`<div class="stack">
        <h2>If you retry it now</h2>
        ${retry}
      </div>
      <div><button class="primary">Retry</button></div>`,
    discard: html`<div class="stack">
        <h2>If you discard it</h2>
        ${discard}
        <p class="soft">That cannot be undone. Your reason stays in the gateway.</p>
      </div>
      <div class="fields">
        <label class="wide">Reason <input name="reason" maxlength="1000" autocomplete="off" required /></label>
        <button class="danger">Discard</button>
      </div>`,
    'clear-doubt': html`<p class="soft">Once it is settled with the partner, take it off the list. Nothing is sent.</p>
      <div><button>Clear the doubt</button></div>`,
  };
  const buttons = actions.map((action) =>
    postForm(['messages', id, action], formToken, 'card stack action', forms[action]),
  );
  return [
    donorIds && linkForm(id, donorIds, formToken),
    correctable && content && correctionForm(id, content.text.trim(), formToken),
    buttons.length > 0 && html`<div class="halves">${buttons}</div>`,
  ];
}

export interface Proposal {
  action: string;
  title: string;
  button: string;
  /** What is about to be done. */
  summary: Part;
  /** What each side would receive, or why it cannot be done. */
  outcome: Html | string;
  /** The fields that confirm it. */
  fields: URLSearchParams;
  back: string;
  below?: Part;
}

export function proposalPage(
  { action, title, button, summary, outcome, fields, back, below }: Proposal,
  formToken: string,
): Page {
  const confirm = html`<h2>If you go on</h2>
    ${outcome} ${[...fields].map(([name, value]) => hidden(name, value))}
    <div class="row">
      <button class="primary" name="confirmed" value="true">${button}</button> <a href="${back}">Go back</a>
    </div>`;
  const body = html`<h1>${title}</h1>
    <div class="stack">${summary}</div>
    ${
      typeof outcome === 'string'
        ? html`<p class="notice bad" role="alert">Nothing was changed. ${outcome} <a href="${back}">Go back</a></p>`
        : postForm(['mend', action], formToken, 'card stack', confirm)
    }
    ${below}`;
  return { title, body };
}
