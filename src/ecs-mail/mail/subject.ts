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

/** A filter may have put a tag first, such as `[SPAM]`, `***SPAM***`, `{Spam?}` or `SPAM:`. */
const tagsAfter = (mark: string): RegExp =>
  new RegExp(
    String.raw`^(.*[^a-z\d])?${mark}:(?<sender>\w+)(:(?<number>\d+)(:(?<part>\d+)/(?<parts>\d+)|:(?<doc>DOC))?)?$`,
    'i',
  );

/** For mail that is known to be ECS's. A sender begins with a letter, so it cannot pass for the mark. */
const ANY_MARK = tagsAfter(String.raw`(?:EMDIS|[a-z][\w.-]*(?=:[a-z]\w{0,2}(?::|$)))`);

/** What a mail program or server puts before a subject that it quotes. */
const QUOTING =
  /(^|[^a-z])(re|aw|fwd?|wg):|undeliver|not deliver|returned mail|delivery (status|fail|notif)|failure notice|auto(matic)?[- ]?(reply|response)|out of (the )?office/i;

/** The parts of a subject as they are written, whether or not they make sense. */
export interface SubjectTags {
  /** What stands before the mark, which is usually `EMDIS`. */
  prefix: string;
  sender: string;
  number?: string;
  part?: string;
  parts?: string;
  isDocument: boolean;
}

export function subjectTags(line: string, mark?: string): SubjectTags | undefined {
  const match = (mark ? tagsAfter(mark.replaceAll('.', '[.]')) : ANY_MARK).exec(line.replace(/\s+/g, ' ').trim());
  if (!match?.groups) return undefined;
  const { sender = '', number, part, parts, doc } = match.groups;
  return { prefix: match[1] ?? '', sender: sender.toUpperCase(), number, part, parts, isDocument: doc !== undefined };
}

/** For a mail that anyone may have sent. Gives nothing for a subject that is not ECS's, or that only quotes one. */
export function parseSubject(line: string, mark?: string): Subject | undefined {
  const tags = line.length > 998 ? undefined : subjectTags(line, mark);
  if (!tags || QUOTING.test(tags.prefix)) return undefined;
  const { sender, number, part = '1', parts = '1' } = tags;
  if (number === undefined) return { kind: 'meta', sender };
  if (number.length > 15 || part.length > 5 || parts.length > 5) return undefined;
  const numbers = { number: Number(number), part: Number(part), parts: Number(parts) };
  if (numbers.part < 1 || numbers.part > numbers.parts) return undefined;
  return { kind: tags.isDocument ? 'document' : 'message', sender, ...numbers };
}

/** The gateway mails no documents. */
export function writeSubject(subject: Subject & { kind: 'message' | 'meta' }, mark: string): string {
  if (subject.kind === 'meta') return `${mark}:${subject.sender}`;
  const { sender, number, part, parts } = subject;
  return `${mark}:${sender}:${number}${parts > 1 ? `:${part}/${parts}` : ''}`;
}
