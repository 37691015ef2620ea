import type { JournalEntry } from '../../journal/entities';
import { type Figures, tally } from '../../monitoring/health/figures';
import { DOUBT, entryLink, way } from '../markup/entries';
import { html, type Html, type Part } from '../markup/html';
import { link } from '../markup/links';
import { badge, prose, remedy, type Tone } from '../markup/parts';
import { counted, duration, exactly, relatively } from '../markup/times';
import type { Overview, Pile } from '../overview';
import type { Page } from './layout';

function tile(label: string, count: number, tone: Tone, note: string): Html {
  return html`<a
    class="card tile ${count > 0 ? tone : 'plain'}"
    href="${link(['search'], { state: label.toLowerCase() })}"
  >
    ${label} <strong>${count.toLocaleString('en')}</strong> ${count > 0 && note}
  </a>`;
}

function tiles({ groups, doubt, lastPoll }: Figures): Html {
  const backlog = (label: string, state: 'held' | 'waiting' | 'pending', tone: Tone): Html => {
    const { count, oldestSeconds } = tally(groups, state);
    return tile(label, count, tone, `oldest: ${duration(oldestSeconds ?? 0)}`);
  };
  return html`<div class="tiles">
    ${backlog('Held', 'held', 'bad')} ${backlog('Waiting', 'waiting', 'warn')}
    ${tile('In doubt', doubt.count, 'warn', 'may have gone twice')} ${backlog('Pending', 'pending', 'busy')}
    <p class="card tile">Last poll of WMDA <strong>${lastPoll ? relatively(lastPoll.at) : 'none yet'}</strong></p>
  </div>`;
}

function line(entry: JournalEntry): Html {
  return html`<p class="row stuck">
    ${entryLink(entry)} <span class="soft">${way(entry)}${entry.refCode && ` · ${entry.refCode}`}</span>
    <small class="soft end">${relatively(entry.createdAt)}</small> <span class="cause">${entry.cause}</span>
  </p>`;
}

function pile({ state, code, count, newest }: Pile): Html {
  const tone = state === 'held' ? 'bad' : 'warn';
  const all = html`<p><a href="${link(['search'], { state, code })}">See all ${count.toLocaleString('en')}</a></p>`;
  return html`<section class="card stack marked ${tone}">
    <h2 class="row">${badge(state, tone)} ${code} <span class="soft">${counted(count, 'message')}</span></h2>
    ${newest.map(line)} ${count > newest.length && all} ${state === 'in doubt' ? DOUBT : remedy(code)}
  </section>`;
}

function problem(words: string): Part {
  return html`<p class="card marked bad">${prose(words)}</p>`;
}

export function attentionPage({ figures, problems, piles }: Overview): Page {
  const count = problems.length + piles.length;
  const heading = count > 0 ? 'What needs attention' : 'Nothing needs attention';
  const well = html`<p class="notice good">
    No message is held, overdue or in doubt, and the gateway reports no problem.
  </p>`;
  const body = html`<div class="row">
      <h1>${heading}</h1>
      <p class="soft end">${exactly(new Date())} · <a href="${link()}">Refresh</a></p>
    </div>
    ${figures && tiles(figures)}
    <div class="stack">${count > 0 ? [problems.map(problem), piles.map(pile)] : well}</div>`;
  return { title: 'Attention', body };
}
