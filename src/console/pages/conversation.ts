import type { ListedFile } from '../../api/attachments/queries';
import type { Conversation } from '../../api/messages/journal-reader';
import type { JournalEntry } from '../../journal/entities';
import { asking, entryLine, requestState, TONES, why } from '../markup/entries';
import { html, type Html } from '../markup/html';
import { facts, searchLink, section, table } from '../markup/parts';
import { exactly } from '../markup/times';
import { FILE_COLUMNS } from './attachments';
import type { Page } from './layout';

/** A message that came, and what was sent because of it. */
function step(entry: JournalEntry, made: JournalEntry[]): Html {
  const worst = made.find(({ state }) => state === 'held') ?? entry;
  return html`<li class="${TONES[worst.state]}">
    <div class="card stack">
      <h3 class="row">${entryLine(entry)}</h3>
      ${why(entry)}
      ${made.map(
        (each) =>
          html`<div class="made">
            <p class="row">${entryLine(each)}</p>
            ${why(each)}
          </div>`,
      )}
    </div>
  </li>`;
}

export function conversationPage({ correlation, items }: Conversation, files: ListedFile[]): Page {
  const { kind, refCode, referenceMessageId, patient, donor, createdAt, updatedAt } = correlation;
  const ids = new Set(items.map(({ id }) => id));
  const steps = items
    .filter(({ sourceId }) => !sourceId || !ids.has(sourceId))
    .map((entry) =>
      step(
        entry,
        items.filter(({ sourceId }) => sourceId === entry.id),
      ),
    );
  const body = html`<div class="row">
      <h1>Request ${refCode}</h1>
      ${requestState(correlation)}
    </div>
    ${facts({
      Kind: kind,
      Way: asking(correlation),
      Patient: searchLink(patient),
      Donor: searchLink(donor),
      referenceMessageId: referenceMessageId ?? 'none yet',
      Opened: exactly(createdAt),
      'Last change': exactly(updatedAt),
    })}
    ${section(
      'Conversation',
      html`<ol class="timeline">
        ${steps}
      </ol>`,
    )}
    ${files.length > 0 && section('Attachments', table(FILE_COLUMNS, files))}`;
  return { title: 'Request', body };
}
