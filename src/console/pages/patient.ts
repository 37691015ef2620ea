import type { Request } from '../../api/messages/journal-reader';
import type { Page as Found } from '../../api/search/search';
import type { StandingReservation } from '../../journal/reservations';
import { html, type Part } from '../markup/html';
import { link } from '../markup/links';
import {
  badge,
  type Columns,
  facts,
  pager,
  partnerLink,
  patientLink,
  section,
  table,
  type Tone,
} from '../markup/parts';
import { REQUEST_COLUMNS, RESERVATION_COLUMNS } from '../markup/requests';
import { relatively } from '../markup/times';
import type { PatientSummary } from '../patient';
import type { Page } from './layout';

const STATUSES: Record<string, [string, Tone]> = {
  PRE: ['preliminary (PRE)', 'busy'],
  ACT: ['active (ACT)', 'good'],
  SUS: ['suspended (SUS)', 'warn'],
  STP: ['stopped (STP)', 'plain'],
};

const STATUS_COLUMNS: Columns<PatientSummary['statuses'][number]> = {
  Partner: ({ partner }) => partnerLink(partner),
  Status: ({ status, onEmdis }) => [
    badge(...(STATUSES[status] ?? [status, 'plain'])),
    onEmdis && ' as last said on EMDIS',
  ],
};

const SEARCH_COLUMNS: Columns<PatientSummary['searches'][number]> = {
  For: ({ source }) => (source === 'cbu' ? 'Cord units' : 'Donors'),
  State: ({ state, cause }) => [
    badge(state, state === 'failed' ? 'bad' : state === 'completed' ? 'good' : 'busy'),
    cause && ` ${cause}`,
  ],
  Since: ({ since }) => relatively(new Date(since)),
};

function listed<Item>(
  heading: string,
  { Patient, ...columns }: Columns<Item>,
  items: readonly Item[],
  none: string,
  more?: Part,
): Part {
  return section(heading, items.length > 0 ? table(columns, items) : html`<p class="soft">${none}</p>`, more);
}

export function patientPage(
  patient: PatientSummary,
  requests: Found<Request>,
  reservations: StandingReservation[],
  before?: string,
): Page {
  const { id, of, wmdaId, denied, statuses, searches, lists } = patient;
  const news = lists.map(
    ([partner, at]) => html`<p class="soft">The hub last got matches of ${partner} ${relatively(new Date(at))}.</p>`,
  );
  const body = html`<h1>Patient ${id}</h1>
    ${denied && html`<p class="notice bad">The hub's last PAT_UPD was denied, so new requests are refused: ${denied}</p>`}
    ${facts({
      'Patient of': of && partnerLink(of),
      wmdaId,
      Messages: html`<a href="${link(['search'], { q: id })}">All about this patient</a>`,
    })}
    <div class="halves">
      ${listed('Status', STATUS_COLUMNS, statuses, 'No status has been given.')}
      ${listed('Central searches', SEARCH_COLUMNS, searches, 'The gateway runs no search for this patient.', news)}
    </div>
    ${listed('Reservations', RESERVATION_COLUMNS, reservations, 'No donor is reserved.')}
    ${listed('Requests', REQUEST_COLUMNS, requests.items, 'There is no request.', pager('patient', { id, before }, requests.next))}`;
  return { title: 'Patient', body };
}

export function patientChoicePage(ids: readonly string[]): Page {
  const body = html`<h1>Which patient?</h1>
    <p>These ids differ only in letter case, and each is a patient of its own.</p>
    <ul>
      ${ids.map((id) => html`<li>${patientLink(id)}</li>`)}
    </ul>`;
  return { title: 'Patient', body };
}
