import type { CorrelationRow, JournalEntry } from '../../journal/entities';
import type { Queue } from '../../journal/journal';
import type { State } from '../../journal/states';
import { html, type Html, type Part } from './html';
import { link } from './links';
import { badge, type Columns, patientLink, type Tone } from './parts';
import { exactly, relatively } from './times';

export const TONES: Record<State, Tone> = {
  pending: 'busy',
  waiting: 'warn',
  done: 'good',
  refused: 'warn',
  held: 'bad',
  discarded: 'plain',
};

const WAYS: Record<Queue, (entry: JournalEntry) => string> = {
  translate: ({ direction, partner, type }) => {
    if (direction === 'outbound')
      return /^[a-z]/.test(type) && type !== 'unknown' ? 'from this gateway' : 'from the hub';
    return /^(alert|ping)/.test(type) ? 'from WMDA' : `from ${partner || 'an unknown partner'}`;
  },
  hub: () => 'to the hub',
  wmda: ({ partner }) => (partner ? `to WMDA, for ${partner}` : 'to WMDA'),
  legacy: ({ direction, partner }) => (direction === 'outbound' ? `to the old ECS, for ${partner}` : 'to the hub'),
  upload: () => 'to Search & Match',
};

export const way = (entry: JournalEntry): string => WAYS[entry.queue](entry);

export const doubt = (inDoubt: boolean): Part => inDoubt && html` ${badge('in doubt', 'warn')}`;

export function stateOf({ state, inDoubt }: JournalEntry): Part {
  return [badge(state, TONES[state]), doubt(inDoubt)];
}

export function entryLink({ id, type }: JournalEntry): Html {
  return html`<a href="${link(['messages', id])}">${type} #${id}</a>`;
}

export function requestLink({ id, refCode }: CorrelationRow): Html {
  return html`<a href="${link(['correlations', id])}">${refCode}</a>`;
}

export function entryLine(entry: JournalEntry): Html {
  return html`${entryLink(entry)} <span class="soft">${way(entry)}</span> ${stateOf(entry)}
    <small class="soft end">${exactly(entry.createdAt)}</small>`;
}

export function why({ code, cause }: JournalEntry): Part {
  return (code || cause) && html`<p>${cause} <code class="soft">${code}</code></p>`;
}

export const ENTRY_COLUMNS: Columns<JournalEntry> = {
  Message: entryLink,
  Way: way,
  State: (entry) => [stateOf(entry), entry.code && html`<code>${entry.code}</code>`],
  REF_CODE: ({ refCode }) => refCode,
  Patient: ({ patient }) => patientLink(patient),
  Donor: ({ donor }) => donor,
  Recorded: ({ createdAt }) => relatively(createdAt),
};

export const DOUBT = html`<p class="remedy">
  A call got no clear answer, so the partner may have the message twice. <strong>What to do:</strong> Do not send it
  again. If it is a request, tell the partner. Then clear the doubt on the message's page.
</p>`;
