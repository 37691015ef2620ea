import type { Page as Found } from '../../api/search/search';
import type { CorrelationRow, JournalEntry } from '../../journal/entities';
import { STATES } from '../../journal/states';
import type { Filters } from '../filters';
import { ENTRY_COLUMNS, REQUEST_COLUMNS } from '../markup/entries';
import { html, type Html } from '../markup/html';
import { link } from '../markup/links';
import { empty, pager, section, table } from '../markup/parts';
import type { Page } from './layout';

export interface Results {
  requests: Found<CorrelationRow>;
  messages: Found<JournalEntry>;
}

function form(filters: Filters, partners: readonly string[]): Html {
  const input = (label: string, name: keyof Filters, type = 'text'): Html =>
    html`<label>${label} <input type="${type}" name="${name}" value="${filters[name]}" maxlength="200" /></label>`;
  const select = (label: string, name: keyof Filters, choices: readonly string[]): Html => {
    const options = [...new Set([...choices, filters[name] ?? []].flat())].map(
      (choice) => html`<option ${choice === filters[name] && html`selected`}>${choice}</option>`,
    );
    return html`<label
      >${label}
      <select name="${name}">
        <option value="">any</option>
        ${options}
      </select></label
    >`;
  };
  return html`<form class="card stack" role="search" action="${link(['search'])}" autocomplete="off">
    <div class="fields">
      <label class="wide">
        <span>Any id <span class="soft">REF_CODE, referenceMessageId, patient, donor, GRID or #message</span></span>
        <input type="search" name="q" value="${filters.q}" maxlength="200" spellcheck="false" />
      </label>
      <button class="primary">Search</button>
    </div>
    <div class="fields">
      ${select('State', 'state', [...STATES, 'in doubt'])} ${select('Partner', 'partner', partners)}
      ${input('Type', 'type')} ${input('Code', 'code')} ${input('First day (UTC)', 'from', 'date')}
      ${input('Last day (UTC)', 'to', 'date')}
    </div>
  </form>`;
}

export function searchPage(filters: Filters, partners: readonly string[], { requests, messages }: Results): Page {
  const none =
    Object.keys(filters).length > 0
      ? empty('No message fits', 'An id must be whole and in the right case. Try fewer filters.')
      : empty('No messages yet', 'They appear here as soon as the hub or a partner sends one.');
  const more = requests.next && html`<p class="soft">These are the newest. Choose days to see older ones.</p>`;
  const body = html`<h1>Search</h1>
    ${form(filters, partners)}
    ${requests.items.length > 0 && section('Requests', table(REQUEST_COLUMNS, requests.items), more)}
    ${section('Messages', messages.items.length > 0 ? table(ENTRY_COLUMNS, messages.items) : none)}
    ${pager('search', filters, messages.next)}`;
  return { title: 'Search', body };
}
