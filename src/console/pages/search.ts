import { may } from '../../api/access/roles';
import type { Request } from '../../api/messages/journal-reader';
import type { Page as Found } from '../../api/search/search';
import type { JournalEntry } from '../../journal/entities';
import { STATES } from '../../journal/states';
import type { Filters } from '../filters';
import { ENTRY_COLUMNS } from '../markup/entries';
import { html, type Html, type Part } from '../markup/html';
import { link } from '../markup/links';
import { anyOf, empty, pager, patientLink, rowCheckbox, section, select, table } from '../markup/parts';
import { REQUEST_COLUMNS } from '../markup/requests';
import type { Session } from '../session/sessions';
import { type Page, postForm } from './layout';

export interface Results {
  patients: string[];
  requests: Found<Request>;
  messages: Found<JournalEntry>;
}

function entries(items: JournalEntry[], { caller, formToken }: Session): Html {
  const held = items.filter(({ state }) => state === 'held').map(({ id }) => id);
  if (!may(caller, 'operator') || held.length === 0) return table(ENTRY_COLUMNS, items);
  const Retry = ({ id, type }: JournalEntry): Part => held.includes(id) && rowCheckbox(`${type} #${id}`, id);
  const buttons = html`<div class="row">
    <button>Retry the chosen…</button>
    <button name="all" value="${held.join()}">Retry all ${held.length} that have a box…</button>
  </div>`;
  return postForm(['mend', 'retry'], formToken, 'stack', [table({ ...ENTRY_COLUMNS, Retry }, items), buttons]);
}

function form(filters: Filters, partners: readonly string[]): Html {
  const input = (label: string, name: keyof Filters, type = 'text'): Html =>
    html`<label>${label} <input type="${type}" name="${name}" value="${filters[name]}" maxlength="200" /></label>`;

  return html`<form class="card stack" role="search" action="${link(['search'])}" autocomplete="off">
    <div class="fields">
      <label class="wide">
        <span>Any id <span class="soft">REF_CODE, referenceMessageId, patient, donor, GRID or #message</span></span>
        <input type="search" name="q" value="${filters.q}" maxlength="200" spellcheck="false" />
      </label>
      <button class="primary">Search</button>
    </div>
    <div class="fields">
      ${select('State', 'state', anyOf([...STATES, 'in doubt']), filters.state)}
      ${select('Partner', 'partner', anyOf(partners), filters.partner)} ${input('Type', 'type')}
      ${input('Code', 'code')} ${input('First day (UTC)', 'from', 'date')} ${input('Last day (UTC)', 'to', 'date')}
    </div>
  </form>`;
}

export function searchPage(
  filters: Filters,
  partners: readonly string[],
  { patients, requests, messages }: Results,
  session: Session,
): Page {
  const none =
    Object.keys(filters).length > 0
      ? empty('No message fits', 'An id must be whole. Try fewer filters.')
      : empty('No messages yet', 'They appear here as soon as the hub or a partner sends one.');
  const more = requests.next && html`<p class="soft">These are the newest. Choose days to see older ones.</p>`;
  const body = html`<h1>Search</h1>
    ${form(filters, partners)}
    ${patients.map((id) => html`<p class="card">Patient ${patientLink(id)}: status, searches, requests and reservations</p>`)}
    ${requests.items.length > 0 && section('Requests', table(REQUEST_COLUMNS, requests.items), more)}
    ${section('Messages', messages.items.length > 0 ? entries(messages.items, session) : none)}
    ${pager('search', filters, messages.next)}`;
  return { title: 'Search', body };
}
