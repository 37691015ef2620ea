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

/** A filter may have put a mark first, such as `[SPAM]`, `***SPAM***`, `{Spam?}` or `SPAM:`. */
const TAGS = /^(.*[^a-z\d])?EMDIS:(?<sender>\w+)(:(?<number>\d+)(:(?<part>\d+)\/(?<parts>\d+)|:(?<doc>DOC))?)?$/i;

/** What a mail program or server puts before a subject that it quotes. */
const QUOTING =
  /(^|[^a-z])(re|aw|fwd?|wg):|undeliver|not deliver|returned mail|delivery (status|fail|notif)|failure notice|auto(matic)?[- ]?(reply|response)|out of (the )?office/i;

/** The parts of a subject as they are written, whether or not they make sense. */
export interface SubjectTags {
  /** What stands before `EMDIS:`. */
  prefix: string;
  sender: string;
  number?: string;
  part?: string;
  parts?: string;
  isDocument: boolean;
}

export function subjectTags(line: string): SubjectTags | undefined {
  const match = TAGS.exec(line.replace(/\s+/g, ' ').trim());
  if (!match?.groups) return undefined;
  const { sender = '', number, part, parts, doc } = match.groups;
  return { prefix: match[1] ?? '', sender: sender.toUpperCase(), number, part, parts, isDocument: doc !== undefined };
}

/** For a mail that anyone may have sent. Gives nothing for a subject that is not ECS's, or that only quotes one. */
export function parseSubject(line: string): Subject | undefined {
  const tags = line.length > 998 ? undefined : subjectTags(line);
  if (!tags || QUOTING.test(tags.prefix)) return undefined;
  const { sender, number, part = '1', parts = '1' } = tags;
  if (number === undefined) return { kind: 'meta', sender };
  if (number.length > 15 || part.length > 5 || parts.length > 5) return undefined;
  const numbers = { number: Number(number), part: Number(part), parts: Number(parts) };
  if (numbers.part < 1 || numbers.part > numbers.parts) return undefined;
  return { kind: tags.isDocument ? 'document' : 'message', sender, ...numbers };
}

/** The gateway mails no documents. */
export function writeSubject(subject: Subject & { kind: 'message' | 'meta' }): string {
  if (subject.kind === 'meta') return `EMDIS:${subject.sender}`;
  const { sender, number, part, parts } = subject;
  return `EMDIS:${sender}:${number}${parts > 1 ? `:${part}/${parts}` : ''}`;
}
