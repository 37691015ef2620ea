import type { Request } from '../../api/messages/journal-reader';
import type { StandingReservation } from '../../journal/reservations';
import { doubt, requestLink } from './entries';
import { html, type Part } from './html';
import { link } from './links';
import { badge, type Columns, partnerLink, patientLink, type Tone } from './parts';
import { onDay, relatively } from './times';
import { kindName } from './words';

export const NETWORK_NAMES = { 'match-connect': 'Match-Connect', emdis: 'EMDIS' };

const TONES: Record<string, Tone> = { open: 'busy', answered: 'good', denied: 'warn', rejected: 'warn' };
export const OVERDUE_NAMES = { acknowledgement: 'not acknowledged', result: 'no result' };

export function requestState({ state, overdueFor, urgent, inDoubt }: Request): Part {
  const main = overdueFor
    ? badge(`overdue: ${OVERDUE_NAMES[overdueFor]}`, 'bad')
    : badge(state, TONES[state] ?? 'plain');
  return [main, urgent && html` ${badge('urgent', state === 'open' ? 'warn' : 'plain')}`, doubt(inDoubt)];
}

export function asking({ requester, partner }: Pick<Request, 'requester' | 'partner'>): Part {
  return requester === 'hub' ? html`to ${partnerLink(partner)}` : html`from ${partnerLink(partner)}`;
}

export const REQUEST_COLUMNS: Columns<Request> = {
  REF_CODE: requestLink,
  Kind: ({ kind }) => kindName(kind),
  Way: (request) => [asking(request), request.network === 'emdis' && html` <span class="soft">on EMDIS</span>`],
  State: requestState,
  Patient: ({ patient }) => patientLink(patient),
  Donor: ({ donor }) => donor,
  Opened: ({ createdAt, dated, imported }) =>
    !dated ? 'before the import' : imported ? onDay(createdAt) : relatively(createdAt),
  Due: ({ state, dueAt }) => state === 'open' && dueAt && relatively(dueAt),
};

export const RESERVATION_COLUMNS: Columns<StandingReservation> = {
  Donor: ({ donor }) => donor,
  Patient: ({ patient }) => patientLink(patient),
  Partner: ({ partner }) => partnerLink(partner),
  'Last day': ({ until, expiring }) => [
    until ? onDay(until) : 'none given',
    expiring && html` ${badge('expires soon', 'warn')}`,
  ],
  Network: ({ network }) => NETWORK_NAMES[network],
  'Caused by': ({ requests }) =>
    requests.map((id) => html`<a href="${link(['correlations', id])}">request #${id}</a> `),
};
