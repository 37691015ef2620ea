import type { Conversation, Original, Request } from '../../api/messages/journal-reader';
import type { JournalEntry } from '../../journal/entities';
import { entryLink, stateOf, TONES, way, why } from '../markup/entries';
import { html, type Html, type Part } from '../markup/html';
import { exactly, onDay } from '../markup/times';
import { described, type Gist, gistOf, kindName, nameOf, receiverOf } from '../markup/words';

export type Contents = ReadonlyMap<string, Original>;

const VERBS = { MSG_ACK: 'acknowledged', WARNING: 'warned about', MSG_DEN: 'denied' };
const BY_OPERATOR: Record<string, string> = { close: 'An operator closed it', documents: 'An operator sent documents' };

/** What a reply is about: "it" for the request itself. */
function repliedTo({ about }: Gist, { correlation, items }: Conversation): string {
  const cited = items.find(({ referenceMessageId, type }) => about === referenceMessageId || about === type);
  const isRequest = !cited || (cited.sourceId ?? cited.id) === correlation.id;
  return isRequest ? 'it' : nameOf(cited.type).replace(/^an? /, 'the ');
}

function sentence(entry: JournalEntry, gist: Gist, conversation: Conversation): string {
  const sender = entry.direction === 'outbound' ? 'The hub' : entry.partner;
  const action = entry.direction === 'outbound' && BY_OPERATOR[entry.type];
  if (action) return action;
  if (!gist.reply) return `${sender} sent ${described(entry.type, gist)}`;
  return [`${sender} ${VERBS[gist.reply]} ${repliedTo(gist, conversation)}`, gist.words].filter(Boolean).join(': ');
}

/** The words of a message that is only passed on stand in the line above already. */
function delivery(entry: JournalEntry, contents: Contents, above: Gist): Html {
  const { state, queue, type } = entry;
  const gist = gistOf(contents.get(entry.id)?.content);
  const what = described(type, {
    ...gist,
    words: (gist.reply || /^(WARNING|MSG_DEN|TXT_MSG|text)/.test(type)) && gist.words !== above.words ? gist.words : '',
  });
  const receiver = queue === 'wmda' ? `Match-Connect, for ${entry.partner},` : receiverOf(entry);
  const verb =
    state === 'done' && !entry.code
      ? 'got'
      : ['pending', 'waiting', 'held'].includes(state)
        ? 'has yet to get'
        : 'did not get';
  return html`<div class="made">
    <p class="row">
      <span>${type === 'attachment' ? 'A file is fetched from WMDA' : `${receiver} ${verb} ${what}`}</span>
      ${(state !== 'done' || entry.inDoubt) && stateOf(entry)}
      <small class="soft end">${entryLink(entry)} ${way(entry)}</small>
    </p>
    ${why(entry)}
  </div>`;
}

function step(entry: JournalEntry, conversation: Conversation, contents: Contents): Html {
  const made = conversation.items.filter(({ sourceId }) => sourceId === entry.id);
  const gist = gistOf(contents.get(entry.id)?.content);
  const worst = made.find(({ state }) => state === 'held') ?? entry;
  const tone = worst.state === 'done' && gist.reply && gist.reply !== 'MSG_ACK' ? 'warn' : TONES[worst.state];
  return html`<li class="${tone}">
    <div class="card stack">
      <div class="row">
        <h3>${sentence(entry, gist, conversation)}</h3>
        ${(entry.state !== 'done' || entry.inDoubt) && stateOf(entry)}
        <small class="soft end">${entryLink(entry)} ${way(entry)} · ${exactly(entry.createdAt)}</small>
      </div>
      ${why(entry)}
      ${contents.get(entry.id)?.corrections.map(({ by, at }) => html`<p><strong>Operator ${by} corrected it</strong> on ${exactly(at)}.</p>`)}
      ${made.map((each) => delivery(each, contents, gist))}
    </div>
  </li>`;
}

function note(tone: string, words: string, when: Part): Html {
  return html`<li class="${tone}">
    <div class="card row">
      <h3>${words}</h3>
      <small class="soft end">${when}</small>
    </div>
  </li>`;
}

/** An imported request has no entries, so its past is told from its own dates. */
function fromArchive(
  { requester, partner, kind, state, dated, createdAt, closedAt }: Request,
  hasEntries: boolean,
): Part {
  const [asker, asked] = requester === 'hub' ? ['The hub', partner] : [partner, 'the hub'];
  const opened = dated ? html`${onDay(createdAt)}, from the archive` : html`before its import on ${onDay(createdAt)}`;
  const ended = closedAt ? html`${onDay(closedAt)}, from the archive` : 'from the archive';
  return [
    note('plain', `${asker} asked ${asked} on EMDIS: ${kindName(kind).toLowerCase()}`, opened),
    state !== 'open' && !hasEntries && note('plain', `It was ${state}`, ended),
  ];
}

function awaited({ state, overdueFor, requester, partner, kind, dueAt }: Request): Part {
  if (overdueFor === 'acknowledgement')
    return note('bad', `${partner} has not acknowledged it. Ask whether it arrived`, 'now');
  if (state !== 'open' || !dueAt) return undefined;
  const from = kind === 'sample' ? '' : ` from ${requester === 'hub' ? partner : 'the hub'}`;
  return note(
    overdueFor ? 'bad' : 'busy',
    `The result${from} is ${overdueFor ? 'overdue' : 'still to come'}`,
    html`due ${onDay(dueAt)}`,
  );
}

export function timeline(conversation: Conversation, contents: Contents): Html {
  const { correlation, items } = conversation;
  const ids = new Set(items.map(({ id }) => id));
  const steps = items
    .filter(({ sourceId }) => !sourceId || !ids.has(sourceId))
    .map((entry) => step(entry, conversation, contents));
  return html`<ol class="timeline">
    ${correlation.imported && fromArchive(correlation, items.length > 0)} ${steps} ${awaited(correlation)}
  </ol>`;
}
