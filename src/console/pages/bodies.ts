import { stringifyJson } from '../../match-connect/json';
import type { Account } from '../../translation/core/outcome';
import type { Content } from '../../api/messages/content';
import type { MessageDetail } from '../../api/messages/journal-reader';
import { entryLink, way } from '../markup/entries';
import { type Html, html, type Part } from '../markup/html';
import { empty, section, type Tone } from '../markup/parts';
import { jsonOf } from '../markup/words';

const MOST_CHARACTERS = 100_000;

/** One field a line, to read beside the JSON. Text that gave trouble stays as it came, since its cause may cite a line. */
export function laidOut(content: Content | null, state: string): string {
  const json = jsonOf(content);
  if (json !== undefined) return stringifyJson(json, 2);
  const text = content?.text.trim() ?? '';
  if (content?.format !== 'fml' || state !== 'done') return text;
  return text.replace(/"[^"]*"?|'[^']*'?|([,:]) *(?=\w{1,40} *=)/g, (found, mark?: string) =>
    mark ? `${mark}\n  ` : found,
  );
}

function body(entry: MessageDetail): Html {
  const { content } = entry;
  const text = laidOut(content, entry.state);
  const cut = content?.truncated || text.length > MOST_CHARACTERS;
  return html`<div class="card stack">
    <h3 class="row">${entryLink(entry)} <span class="soft">${way(entry)}</span></h3>
    ${content ? html`<pre>${text.slice(0, MOST_CHARACTERS)}</pre>` : html`<p class="soft">Retention or an erasure has removed its content.</p>`}
    ${cut && html`<p class="notice warn">This is only the first part.</p>`}
  </div>`;
}

function isFml({ content, queue, direction }: MessageDetail): boolean {
  return content ? content.format === 'fml' : queue === 'hub' || (queue === 'translate' && direction === 'outbound');
}

export function sideBySide(family: MessageDetail[]): Html {
  const side = (name: string, entries: MessageDetail[]): Html =>
    section(
      name,
      entries.length > 0
        ? entries.map(body)
        : empty('Nothing on this side', 'Nothing in this form has been made from the message.'),
    );
  const [fml, json] = [family.filter(isFml), family.filter((entry) => !isFml(entry))];
  return html`<div class="halves">${side('EMDIS (FML)', fml)} ${side('Match-Connect (JSON)', json)}</div>`;
}

/** What was lost or altered comes first. */
export function fieldAccount({ carried, text, remembered, dropped, changed, notes }: Account): Part {
  const fates: [string, Tone, string[] | undefined][] = [
    ['Dropped', 'warn', dropped],
    ['Changed', 'warn', changed?.map(({ field, how }) => `${field}: ${how}`)],
    ['Carried as text', 'busy', text],
    ['Carried', 'good', carried],
    ['Remembered', 'plain', remembered],
    ['Notes', 'plain', notes],
  ];
  const rows = fates.flatMap(([fate, tone, names = []]) =>
    names.length > 0
      ? html`<dt>${fate}</dt>
          <dd class="${tone}">${names.map((name) => html`<code>${name}</code> `)}</dd>`
      : [],
  );
  return rows.length > 0 && section('Field account', html`<dl class="card account">${rows}</dl>`);
}
