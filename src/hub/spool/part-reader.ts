import type { Partner } from '../../config/mapping';
import { isEmptyFml, type Pause } from '../../emdis';
import { beginsAfresh, cutAtLastStatement, isWhitespace, looksComplete, preambleAfter } from './fml-edges';
import { modifiedAt, type FileContent } from './spool-file';
import { DOCUMENT_NAME } from './to-folder';
import type { TakenFile } from '../intake-queries';
import type { NewEntry } from '../../journal/journal';
import { fmlOptions } from '../../translation/sources/source';
import { heldEntry } from '../../journal/entries';
import type { FolderKind, Origin } from './folder-kind';

/** Journal entries, and the `intake` rows that commit with them. */
export interface Part {
  files: TakenFile[];
  bytes: number;
  empty?: boolean;
  entries(): Iterable<NewEntry | Pause>;
}

/** A file as the `intake` table knows it, and what it holds beyond that. */
export interface Rest {
  file: TakenFile;
  content: FileContent;
}

/** Decides whether the unread bytes of a spool file can be taken, and as what. */
export class PartReader {
  private readonly options: ReturnType<typeof fmlOptions>;

  constructor(
    private readonly partner: Partner,
    private readonly kind: FolderKind,
  ) {
    this.options = fmlOptions(partner);
  }

  /** `undefined` means that the writer may not have finished; once it is `overdue`, there is always a part. */
  async read(rest: Rest, overdue: boolean, before?: Rest): Promise<Part | undefined> {
    if (isDocument(rest)) return overdue ? this.document(rest) : undefined;
    const text = before ? Buffer.concat([textOf(before), textOf(rest)]) : textOf(rest);
    const broken = rest.content.from > 0 && rest.file.broken;
    const complete = !broken && !isWhitespace(text) && (await looksComplete(text, this.options));
    if (!complete && !overdue) return undefined;

    const held = !complete && !isWhitespace(text);
    const preamble = complete ? (await preambleAfter(text, this.options)).toString('hex') : '';
    const files = (before ? [before, rest] : [rest]).map(({ file, content: { size, digest, stamp } }) => {
      return { ...file, size, digest, stamp, preamble, broken: held, oversize: undefined };
    });
    const origin = { ...this.origin(rest.file), modifiedAt: modifiedAt(rest.content.stamp) };
    const entries = (): Iterable<NewEntry | Pause> =>
      held ? this.brokenOff(text, origin, !!broken) : complete ? this.kind.messages(text, origin) : [];
    return { files, bytes: text.length, empty: !complete && !held, entries };
  }

  tooLarge({ file, content: { size, stamp } }: Rest, keptAt: string): Part {
    const stored = file.size > 0 ? ` Its first ${file.size} bytes were stored earlier.` : '';
    const cause = `A file of ${size} bytes is over BRIDGE_MAX_BYTES. It is set aside as ${keptAt}.${stored}`;
    const entry = heldEntry(Buffer.alloc(0), this.origin(file), 'FILE_TOO_LARGE', cause);
    return { files: [{ ...file, stamp, oversize: size }], bytes: 0, entries: () => [entry] };
  }

  /** True if there is nothing but whitespace and comments. */
  isBlank(rest: Rest): boolean {
    const text = textOf(rest);
    if (isDocument(rest)) return text.length === 0;
    return isWhitespace(text) || isEmptyFml(text, this.options);
  }

  /** True if the rest breaks off inside a statement or block. */
  async isUnfinished(rest: Rest): Promise<boolean> {
    if (isDocument(rest)) return false;
    return !rest.file.broken && !this.isBlank(rest) && !(await looksComplete(textOf(rest), this.options));
  }

  /** A writer that reopens the name for each piece can have a statement cut in two by our move. */
  async continues(before: Rest, rest: Rest): Promise<boolean> {
    return (await this.isUnfinished(before)) && !beginsAfresh(textOf(rest));
  }

  /** The whole statements go on, and the rest is held. What follows a held rest begins nobody knows where. */
  private *brokenOff(text: Buffer, origin: Origin, followsHeld: boolean): Iterable<NewEntry | Pause> {
    const { kind } = this;
    if (!kind.incomplete) yield* kind.messages(text, origin);
    else if (followsHeld)
      yield kind.incomplete(text, origin, 'These bytes were appended to a file that had been held as incomplete.');
    else {
      const { whole, rest } = yield* cutAtLastStatement(text, this.options);
      if (whole) yield* kind.messages(whole, origin);
      const before = whole ? ' The statements before this rest have gone on.' : '';
      yield kind.incomplete(
        rest,
        origin,
        `The file did not end in a complete statement within BRIDGE_WAIT_MS.${before}`,
      );
    }
  }

  private document(rest: Rest): Part {
    const { size, digest, stamp, from } = rest.content;
    const [bytes, origin] = [textOf(rest), this.origin(rest.file)];
    const cause = 'These bytes were appended to a document that had already been passed on. Have it sent again.';
    const whole = from === 0 ? this.kind.document?.(bytes, origin) : undefined;
    const entry = whole ?? heldEntry(bytes, origin, 'FILE_INCOMPLETE', cause);
    const files = [{ ...rest.file, size, digest, stamp, oversize: undefined }];
    return { files, bytes: bytes.length, entries: () => [entry] };
  }

  private origin({ name }: TakenFile): Origin {
    return { partner: this.partner, file: Buffer.from(name, 'latin1').toString() };
  }
}

const isDocument = ({ file }: Rest): boolean => DOCUMENT_NAME.test(file.name);

function textOf({ file, content: { from, bytes = Buffer.alloc(0) } }: Rest): Buffer {
  return from > 0 && file.preamble ? Buffer.concat([Buffer.from(file.preamble, 'hex'), bytes]) : bytes;
}
