import type { Request } from '../../api/messages/journal-reader';
import type { JournalEntry } from '../../journal/entities';
import { type Day, DAYS_SHOWN, type PartnerStatus } from '../../monitoring/activity';
import type { Situation } from '../../monitoring/health/problems';
import { ofPartner } from '../../monitoring/overdue/outstanding';
import { charts } from '../markup/chart';
import { entryLink, way } from '../markup/entries';
import { html, type Part } from '../markup/html';
import { link } from '../markup/links';
import { badge, type Columns, facts, partnerLink, section, table, tile } from '../markup/parts';
import { REQUEST_COLUMNS } from '../markup/requests';
import { duration, onDay, relatively } from '../markup/times';
import { workTiles } from './attention';
import type { Page } from './layout';

const when = (time: Date | null): Part => (time ? relatively(time) : 'never');
const orNothing = (families: readonly string[]): string => families.join(', ') || 'nothing';
const marked = (count: number): Part => (count > 0 ? badge(count.toLocaleString('en'), 'bad') : 0);

const COLUMNS: Columns<PartnerStatus> = {
  Partner: ({ hubCode }) => partnerLink(hubCode),
  'Last sent': ({ lastSent }) => when(lastSent),
  'Last heard': ({ lastHeard }) => when(lastHeard),
  Open: ({ openRequests }) => openRequests,
  Overdue: ({ overdueRequests }) => marked(overdueRequests),
  [`Refused in ${DAYS_SHOWN} days`]: ({ refusedRequests }) => refusedRequests,
  Held: ({ backlog }) => marked(backlog.held.count),
  Backlog: ({ backlog }) => backlog.pending.count + backlog.waiting.count,
  'Stays on EMDIS': ({ keepOnEmdis }) => orNothing(keepOnEmdis),
};

export function partnersPage(partners: readonly PartnerStatus[]): Page {
  return {
    title: 'Partners',
    body: html`<h1>Partners</h1>
      ${table(COLUMNS, partners)}`,
  };
}

export interface Refusals {
  requests: Request[];
  messages: JournalEntry[];
}

const REFUSED_COLUMNS: Columns<JournalEntry> = {
  Message: entryLink,
  Way: way,
  Why: ({ cause }) => cause,
  When: ({ createdAt }) => relatively(createdAt),
};

export function partnerPage(
  partner: PartnerStatus,
  situation: Situation,
  days: Day[],
  { requests, messages }: Refusals,
): Page {
  const { hubCode, ion, transport } = partner;
  const groups = situation.figures?.groups.filter((group) => group.partner === hubCode) ?? [];
  const { Due, ...columns } = REQUEST_COLUMNS;
  const body = html`<h1>Partner ${hubCode} <span class="soft">ION ${ion}</span></h1>
    ${facts({
      'Last sent': when(partner.lastSent),
      'Last heard': when(partner.lastHeard),
      'By Match-Connect': orNothing(partner.onMatchConnect),
      'Stays on EMDIS': orNothing(partner.keepOnEmdis),
      'Reaches the hub by': transport,
    })}
    <div class="tiles">
      ${workTiles({ groups }, ofPartner(situation.outstanding ?? {}, hubCode), hubCode)}
      ${tile(`Refused in ${DAYS_SHOWN} days`, partner.refusedRequests, 'warn')}
    </div>
    ${section(`The last ${DAYS_SHOWN} days`, charts(days))}
    ${requests.length > 0 && section('Latest requests that were denied or rejected', table(columns, requests))}
    ${messages.length > 0 && section('Latest messages that the gateway or WMDA refused', table(REFUSED_COLUMNS, messages))}`;
  return { title: `Partner ${hubCode}`, body };
}

export function todayPage(days: Day[]): Page {
  const today = days.at(-1) as Day;
  const requests = (requester: string): string => link(['requests'], { state: 'all', requester });
  const answerTime =
    today.answerSeconds === null ? undefined : `the hub's took ${duration(today.answerSeconds)} (median)`;
  const body = html`<div class="row">
      <h1>Today</h1>
      <p class="soft end">${onDay(today.day)}, from midnight UTC</p>
    </div>
    <div class="tiles">
      ${tile('Requests made', today.asked, 'busy', requests('hub'))}
      ${tile('Requests received', today.wasAsked, 'busy', requests('partner'))}
      ${tile('Answered', today.answered, 'good', link(['requests'], { state: 'answered' }), answerTime)}
      ${tile('Denied or rejected', today.refused, 'warn')} ${tile('Cancelled', today.cancelled, 'plain')}
      ${tile('Messages sent', today.sent, 'busy')} ${tile('Messages received', today.heard, 'busy')}
    </div>
    ${section(`The last ${DAYS_SHOWN} days`, charts(days))}`;
  return { title: 'Today', body };
}
