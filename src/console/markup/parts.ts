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
  const pieces = text.split('`');
  return pieces.map((piece, at) =>
    at % 2 ? marked(piece) : BUTTON.test(pieces[at + 1] ?? '') ? piece.replace(/run $/i, '') : piece,
  );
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

export function patientLink(id: string | null | undefined): Part {
  return id && html`<a href="${link(['patient'], { id })}">${id}</a>`;
}

export const partnerLink = (hubCode: string): Html => html`<a href="${link(['partners', hubCode])}">${hubCode}</a>`;

/** A figure. It has its tone only while it is above zero. */
export function tile(label: string, count: number, tone: Tone, address?: string, note?: string): Html {
  const look = `card tile ${count > 0 ? tone : 'plain'}`;
  const content = html`${label} <strong>${count.toLocaleString('en')}</strong> ${count > 0 && note}`;
  return address ? html`<a class="${look}" href="${address}">${content}</a>` : html`<p class="${look}">${content}</p>`;
}

/** `choices` gives each value's label. A value that is not among them, as from a link, is offered too. */
export function select(label: string, name: string, choices: Record<string, string>, chosen = ''): Html {
  const options = Object.entries({ ...choices, ...(chosen && { [chosen]: choices[chosen] ?? chosen }) }).map(
    ([value, text]) => html`<option value="${value}" ${value === chosen && html`selected`}>${text}</option>`,
  );
  return html`<label
    >${label}
    <select name="${name}">
      ${options}
    </select></label
  >`;
}

export const anyOf = (values: readonly string[]): Record<string, string> => ({
  '': 'any',
  ...Object.fromEntries(values.map((value) => [value, value])),
});

export function checkbox(label: string, name: string, value: string, checked = false): Html {
  return html`<label class="check"
    ><input type="checkbox" name="${name}" value="${value}" ${checked && html`checked`} /> ${label}</label
  >`;
}

/** For a table's row, whose id goes with the form around the table. */
export function rowCheckbox(name: string, id: string): Html {
  return html`<label class="check"
    ><input type="checkbox" name="id" value="${id}" /><span class="unseen">Choose ${name}</span></label
  >`;
}

export const hidden = (name: string, value: string): Html =>
  html`<input type="hidden" name="${name}" value="${value}" />`;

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

export function pager(
  path: string,
  query: Record<string, string | undefined>,
  next: string | null,
  [first, further] = ['Newest', 'Older'],
): Part {
  const newest = query.before && html`<a href="${link([path], { ...query, before: undefined })}">${first}</a>`;
  const older = next && html`<a rel="next" href="${link([path], { ...query, before: next })}">${further}</a>`;
  return (newest || older) && html`<nav class="row" aria-label="Pages">${newest} ${older}</nav>`;
}
