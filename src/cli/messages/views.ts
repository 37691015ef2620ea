import type { z } from 'zod';
import { parseJson, stringifyJson } from '../../match-connect/json';
import type * as replies from '../../api/messages/replies';
import { printable, printableLines, table } from './terminal';

type Message = z.output<typeof replies.message>;
type Correlation = z.output<typeof replies.correlation>;

const second = (time: string): string => time.slice(0, 19).replace('T', ' ');
const stateOf = ({ state, inDoubt }: Message | Correlation): string => (inDoubt ? `${state}, in doubt` : state);

export function messageTable(items: readonly Message[]): string {
  return table([
    ['ID', 'TIME (UTC)', 'STATE', 'QUEUE', 'TYPE', 'PARTNER', 'PATIENT', 'DONOR', 'REF_CODE', 'CODE'],
    ...items.map((one) => {
      const { id, createdAt, queue, type, partner, patient, donor, refCode, code } = one;
      return [id, second(createdAt), stateOf(one), queue, type, partner, patient, donor, refCode, code];
    }),
  ]);
}

export function correlationTable(items: readonly Correlation[]): string {
  return table([
    ['ID', 'TIME (UTC)', 'STATE', 'KIND', 'ASKED BY', 'PARTNER', 'PATIENT', 'DONOR', 'REF_CODE', 'REFERENCE'],
    ...items.map((one) => {
      const { id, createdAt, kind, requester, partner, patient, donor, refCode, referenceMessageId } = one;
      return [
        id,
        second(createdAt),
        stateOf(one),
        kind,
        requester,
        partner,
        patient,
        donor,
        refCode,
        referenceMessageId,
      ];
    }),
  ]);
}

function accountLine([fate, fields]: [string, unknown[]]): string {
  const words = fields.map((field) => (typeof field === 'string' ? field : Object.values(field as object).join(' ')));
  return printable(`  ${fate}: ${words.join(', ')}`);
}

/** JSON gets a line for each field, unless reading it would change anything, such as a repeated key or a number's form. */
function laidOut({ format, text }: { format: string; text: string }): string {
  try {
    const json = format === 'json' ? parseJson(text) : undefined;
    return json !== undefined && stringifyJson(json) === text ? stringifyJson(json, 2) : text;
  } catch {
    return text;
  }
}

export function messageView(shown: z.output<typeof replies.shown>): string {
  const { content, source, deliveries, advice, discarded, account } = shown;
  const facts = [
    ['Direction', shown.direction],
    ['referenceMessageId', shown.referenceMessageId],
    ['Correlation', shown.correlation?.id],
    ['Cause', shown.cause],
    ['Meaning', advice?.meaning],
    ['To do', discarded ? undefined : advice?.remedy],
    ['Waits until', shown.state === 'waiting' ? shown.waitUntil : undefined],
    ['Next attempt', shown.retryAt],
    ['Discarded', discarded && `by ${discarded.by}: ${discarded.reason}`],
    ['No retry', shown.noRetry],
    ['Possible now', shown.actions.join(', ')],
  ].filter(([, value]) => value);
  const related = [...(source ? [source] : []), ...deliveries];
  const fates = Object.entries(account ?? {}).map(accountLine);
  // The margin keeps a partner's lines from passing for ours.
  const body = content
    ? printableLines(laidOut(content).trimEnd()).map((line) => `| ${line}`)
    : ['It has been removed.'];
  return [
    messageTable([shown]),
    table(facts),
    fates.length > 0 && ['Fields', ...fates].join('\n'),
    related.length > 0 && `Source and deliveries\n${messageTable(related)}`,
    [content?.truncated ? 'Content (the first MiB)' : 'Content', ...body].join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}
