/** Messages and documents are counted apart. */
export type Series = 'message' | 'document';

export interface Numbered {
  kind: Series;
  sender: string;
  number: number;
  /** 1 of 1 for one that is not split. */
  part: number;
  parts: number;
}

export type Subject = Numbered | { kind: 'meta'; sender: string };

/** Such as `[SPAM]`, `***SPAM***`, `{Spam?}` or `SPAM:`. */
const TAGS =
  /^(.*[^a-z\d])?EMDIS:(?<sender>\w+)(:(?<number>\d{1,15})(:(?<part>\d{1,5})\/(?<parts>\d{1,5})|:(?<doc>DOC))?)?$/i;

/** What a mail program or server puts before a subject that it quotes. */
const QUOTING =
  /(^|[^a-z])(re|aw|fwd?|wg):|undeliver|not deliver|returned mail|delivery (status|fail|notif)|failure notice|auto(matic)?[- ]?(reply|response)|out of (the )?office/i;

/** Gives nothing for a subject that is not ECS's, or that only quotes one. */
export function parseSubject(line: string): Subject | undefined {
  const match = line.length > 998 ? null : TAGS.exec(line.replace(/\s+/g, ' ').trim());
  if (!match?.groups || QUOTING.test(match[1] ?? '')) return undefined;
  const { number, doc } = match.groups;
  const sender = match.groups.sender!.toUpperCase();
  if (number === undefined) return { kind: 'meta', sender };
  const [part, parts] = [Number(match.groups.part ?? 1), Number(match.groups.parts ?? 1)];
  if (part < 1 || part > parts) return undefined;
  return { kind: doc ? 'document' : 'message', sender, number: Number(number), part, parts };
}

/** The gateway mails no documents. */
export function writeSubject(subject: Subject & { kind: 'message' | 'meta' }): string {
  if (subject.kind === 'meta') return `EMDIS:${subject.sender}`;
  const { sender, number, part, parts } = subject;
  return `EMDIS:${sender}:${number}${parts > 1 ? `:${part}/${parts}` : ''}`;
}
