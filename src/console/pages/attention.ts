import type { JournalEntry } from '../../journal/entities';
import { type Figures, refusedCancellations, tally } from '../../monitoring/health/figures';
import { type Outstanding, overdueRequests, sumOf } from '../../monitoring/overdue/outstanding';
import { may } from '../../api/access/roles';
import { DOUBT, entryLink, way } from '../markup/entries';
import { html, type Html, type Part } from '../markup/html';
import { link } from '../markup/links';
import { badge, hidden, prose, remedy, section, table, tile, type Tone } from '../markup/parts';
import { REQUEST_COLUMNS } from '../markup/requests';
import { counted, duration, exactly, relatively } from '../markup/times';
import type { Overview, Pile } from '../overview';
import type { Session } from '../session/sessions';
import { type Page, postForm } from './layout';

/** For all partners, or for one. */
export function workTiles({ groups }: Pick<Figures, 'groups'>, outstanding: Outstanding, partner?: string): Part {
  const overdue = overdueRequests(outstanding);
  const urgent = overdue.reduce((sum, group) => sum + group.urgent, 0);
  const backlog = (label: string, state: 'held' | 'waiting' | 'pending', tone: Tone): Html => {
    const { count, oldestSeconds } = tally(groups, state);
    return tile(label, count, tone, link(['search'], { state, partner }), `oldest: ${duration(oldestSeconds ?? 0)}`);
  };
  const refused = link(['search'], { state: 'held', code: 'WITHDRAWAL_DENIED', partner });
  return [
    tile('Open requests', sumOf(outstanding.requests), 'busy', link(['requests'], { partner })),
    tile('Overdue', sumOf(overdue), 'bad', link(['requests'], { overdue: 'true', partner }), `${urgent} urgent`),
    tile(
      'Reservations ending',
      outstanding.reservations?.length ?? 0,
      'warn',
      link(['reservations'], { expiring: 'true', partner }),
    ),
    tile('Refused cancellations', sumOf(refusedCancellations({ groups })), 'bad', refused),
    tile('Uncollected files', sumOf(outstanding.files), 'bad'),
    backlog('Held', 'held', 'bad'),
    backlog('Waiting', 'waiting', 'warn'),
    backlog('Pending', 'pending', 'busy'),
  ];
}

function tiles(figures: Figures, outstanding: Outstanding): Html {
  const { doubt, lastPoll } = figures;
  return html`<div class="tiles">
    ${workTiles(figures, outstanding)}
    ${tile('In doubt', doubt.count, 'warn', link(['search'], { state: 'in doubt' }), 'may have gone twice')}
    <p class="card tile">Last poll of WMDA <strong>${lastPoll ? relatively(lastPoll.at) : 'none yet'}</strong></p>
  </div>`;
}

function line(entry: JournalEntry): Html {
  return html`<p class="row stuck">
    ${entryLink(entry)} <span class="soft">${way(entry)}${entry.refCode && ` · ${entry.refCode}`}</span>
    <small class="soft end">${relatively(entry.createdAt)}</small> <span class="cause">${entry.cause}</span>
  </p>`;
}

function pile({ state, code, count, newest }: Pile, { caller, formToken }: Session): Html {
  const retryAll =
    state === 'held' &&
    count > 1 &&
    code &&
    may(caller, 'operator') &&
    postForm(['mend', 'retry-held'], formToken, '', html`${hidden('code', code)}<button>Retry all ${count}…</button>`);
  const tone = state === 'held' ? 'bad' : 'warn';
  const all = html`<p><a href="${link(['search'], { state, code })}">See all ${count.toLocaleString('en')}</a></p>`;
  return html`<section class="card stack marked ${tone}">
    <h2 class="row">${badge(state, tone)} ${code} <span class="soft">${counted(count, 'message')}</span></h2>
    ${newest.map(line)} ${count > newest.length && all} ${state === 'in doubt' ? DOUBT : remedy(code)} ${retryAll}
  </section>`;
}

function problem(words: string): Part {
  return html`<p class="card marked bad">${prose(words)}</p>`;
}

export function attentionPage({ figures, outstanding, overdue, problems, piles }: Overview, session: Session): Page {
  const count = problems.length + piles.length + overdue.items.length + (outstanding.reservations?.length ?? 0);
  const all = html`<p><a href="${link(['requests'], { overdue: 'true' })}">See all overdue requests</a></p>`;
  const heading = count > 0 ? 'What needs attention' : 'Nothing needs attention';
  const well = html`<p class="notice good">
    No request is overdue, no message is held or in doubt, and the gateway reports no problem.
  </p>`;
  const body = html`<div class="row">
      <h1>${heading}</h1>
      <p class="soft end">${exactly(new Date())} · <a href="${link()}">Refresh</a></p>
    </div>
    <form class="fields" role="search" action="${link(['search'])}" autocomplete="off">
      <label class="wide"
        >Find a request, patient or donor <input type="search" name="q" maxlength="200" spellcheck="false"
      /></label>
      <button class="primary">Find</button>
    </form>
    ${figures && tiles(figures, outstanding)}
    ${problems.length > 0 && html`<div class="stack">${problems.map(problem)}</div>`}
    ${overdue.items.length > 0 && section('Overdue requests', table(REQUEST_COLUMNS, overdue.items), overdue.next && all)}
    <div class="stack">${count > 0 ? piles.map((one) => pile(one, session)) : well}</div>`;
  return { title: 'Attention', body };
}
