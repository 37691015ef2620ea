import { remedyFor } from '../../monitoring/runbook';
import { type Html, html, type Part } from './html';
import { link } from './links';

export type Tone = 'good' | 'warn' | 'bad' | 'busy' | 'plain';

export function badge(text: string, tone: Tone): Html {
  return html`<span class="badge ${tone}">${text}</span>`;
}

export function empty(headline: string, hint: string): Html {
  return html`<p class="empty"><strong>${headline}</strong> ${hint}</p>`;
}

export function section(heading: string, ...content: Part[]): Html {
  return html`<section>
    <h2>${heading}</h2>
    ${content}
  </section>`;
}

/** The runbook names commands that are buttons here. */
const BUTTON = /^emdis-bridge messages (retry|discard) ID( --reason TEXT)?$/;

function marked(piece: string): Html {
  const action = BUTTON.exec(piece)?.[1];
  return action ? html`<b>${action}</b> the message` : html`<code>${piece}</code>`;
}

/** The runbook marks commands and settings with backticks. */
export function prose(text: string): Part {
  return text.split('`').map((piece, at) => (at % 2 ? marked(piece) : piece));
}

export function remedy(code: string | null | undefined): Part {
  const entry = remedyFor(code ?? '');
  return (
    entry && html`<p class="remedy">${prose(entry.meaning)} <strong>What to do:</strong> ${prose(entry.remedy)}</p>`
  );
}

/** Leaves out the names that have no value. */
export function facts(values: Record<string, Part>): Html {
  const pairs = Object.entries(values).map(([name, value]) =>
    value
      ? html`<div>
          <dt>${name}</dt>
          <dd>${value}</dd>
        </div>`
      : '',
  );
  return html`<dl class="card facts">${pairs}</dl>`;
}

export function searchLink(id: string | null | undefined): Part {
  return id && html`<a href="${link(['search'], { q: id })}">${id}</a>`;
}

export type Columns<Item> = Record<string, (item: Item) => Part>;

/** On a narrow screen each row becomes a list, which takes its labels from `data-label`. */
export function table<Item>(columns: Columns<Item>, items: readonly Item[]): Html {
  const heads = Object.keys(columns).map((name) => html`<th scope="col">${name}</th>`);
  const cells = (item: Item): Html[] =>
    Object.entries(columns).map(([name, cell]) => html`<td data-label="${name}"><div>${cell(item)}</div></td>`);
  return html`<div class="card sheet">
    <table>
      <thead>
        <tr>
          ${heads}
        </tr>
      </thead>
      <tbody>
        ${items.map(
          (item) =>
            html`<tr>
              ${cells(item)}
            </tr>`,
        )}
      </tbody>
    </table>
  </div>`;
}

export function pager(path: string, query: Record<string, string | undefined>, next: string | null): Part {
  const newest = query.before && html`<a href="${link([path], { ...query, before: undefined })}">Newest</a>`;
  const older = next && html`<a rel="next" href="${link([path], { ...query, before: next })}">Older</a>`;
  return (newest || older) && html`<nav class="row" aria-label="Pages">${newest} ${older}</nav>`;
}
