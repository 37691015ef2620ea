import { may } from '../../api/access/roles';
import type { Request } from '../../api/messages/journal-reader';
import type { Page as Found } from '../../api/search/search';
import { REQUEST_STATES } from '../../api/search/queries';
import type { StandingReservation } from '../../journal/reservations';
import { isClosable } from '../../translation/operator/documents';
import type { ReservationFilters, WorklistFilters } from '../filters';
import { html, type Html, type Part } from '../markup/html';
import { link } from '../markup/links';
import { anyOf, checkbox, empty, pager, rowCheckbox, select, table } from '../markup/parts';
import { NETWORK_NAMES, REQUEST_COLUMNS, RESERVATION_COLUMNS } from '../markup/requests';
import { KIND_NAMES } from '../markup/words';
import type { Session } from '../session/sessions';
import { type Page, postForm } from './layout';

export const canClose = (request: Request): boolean => isClosable({ ...request, onEmdis: request.network === 'emdis' });

function form(filters: WorklistFilters, partners: readonly string[]): Html {
  const states = { ...Object.fromEntries(REQUEST_STATES.map((state) => [state, state])), all: 'any' };
  return html`<form class="card fields" role="search" action="${link(['requests'])}">
    ${select('State', 'state', states, filters.state ?? 'open')}
    ${select('Partner', 'partner', anyOf(partners), filters.partner)}
    ${select('Kind', 'kind', { '': 'any', ...KIND_NAMES }, filters.kind)}
    ${select('Network', 'network', { '': 'any', ...NETWORK_NAMES }, filters.network)}
    ${select('Asked by', 'requester', { '': 'either', hub: 'the hub', partner: 'the partner' }, filters.requester)}
    ${checkbox('Urgent', 'urgent', 'true', filters.urgent === 'true')}
    ${checkbox('Overdue', 'overdue', 'true', filters.overdue === 'true')}
    <button class="primary">Filter</button>
  </form>`;
}

function requests(items: Request[], { caller, formToken }: Session): Part {
  if (items.length === 0) return empty('No request fits', 'Try fewer filters, or choose any state.');
  if (!may(caller, 'operator') || !items.some(canClose)) return table(REQUEST_COLUMNS, items);
  const Close = (request: Request): Part => canClose(request) && rowCheckbox(request.refCode, request.id);
  const all = items.filter(canClose).map(({ id }) => id);
  const buttons = html`<div class="row">
    <button>Close the chosen…</button>
    <button name="all" value="${all.join()}">Close all ${all.length} that have a box…</button>
    <span class="soft"
      >Requests on EMDIS and cord report requests can be closed here. Others are cancelled by who made them.</span
    >
  </div>`;
  return postForm(['mend', 'close'], formToken, 'stack', [table({ ...REQUEST_COLUMNS, Close }, items), buttons]);
}

export function worklistPage(
  filters: WorklistFilters,
  partners: readonly string[],
  found: Found<Request>,
  session: Session,
): Page {
  const body = html`<div class="row">
      <h1>${filters.overdue === 'true' ? 'Overdue requests' : 'Requests'}</h1>
      <a class="end" href="${link(['requests.csv'], { ...filters, before: undefined })}">Export as CSV</a>
    </div>
    ${form(filters, partners)} ${requests(found.items, session)} ${pager('requests', filters, found.next)}`;
  return { title: 'Requests', body };
}

export function reservationsPage(
  filters: ReservationFilters,
  partners: readonly string[],
  { items, next }: Found<StandingReservation>,
): Page {
  const none = empty(
    'No reservation fits',
    'A reservation shows here from its confirmation until it ends or is released.',
  );
  const body = html`<h1>Reservations</h1>
    <form class="card fields" role="search" action="${link(['reservations'])}">
      ${select('Partner', 'partner', anyOf(partners), filters.partner)}
      ${checkbox('Ending soon', 'expiring', 'true', filters.expiring === 'true')}
      <button class="primary">Filter</button>
    </form>
    ${items.length > 0 ? table(RESERVATION_COLUMNS, items) : none}
    ${pager('reservations', filters, next, ['First', 'Later'])}`;
  return { title: 'Reservations', body };
}
