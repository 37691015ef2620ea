import { decodeAs, decodeText, detectEncoding } from '../../common/charset';
import { subjectTags, type SubjectTags } from '../../ecs-mail/mail/subject';
import { MESSAGE_TYPES } from '../../emdis';

/** A file of an archive: the mail-style header lines, if it has any, and what follows them. */
export interface EcsFile {
  /** By their names in lower case. */
  headers: Map<string, string>;
  headerLines: number;
  body: Buffer;
  /** Set for UTF-16, whose byte-order mark may have gone with the header. */
  encoding?: string;
}

const LINE = /([^\r\n]*)(?:\r\n?|\n)/y;
const HEADER = /^([a-z][a-z\d-]*):(.*)/i;
const LONGEST_HEADER = 64 * 1024;

/** A statement too begins with a word and a colon. */
function headerOf(line: string): [name: string, value: string] | undefined {
  const [, name, value = ''] = HEADER.exec(line) ?? [];
  if (!name || MESSAGE_TYPES.some((type) => type === name.toUpperCase())) return undefined;
  return !name.includes('-') && /^\s*\w+\s*=/.test(value) ? undefined : [name.toLowerCase(), value.trim()];
}

export function splitHeader(bytes: Buffer): EcsFile {
  const head = bytes.subarray(0, LONGEST_HEADER);
  const detected = detectEncoding(head);
  const encoding = detected.startsWith('UTF-16') ? detected : undefined;
  const text = encoding ? decodeAs(head, encoding) : head.toString('latin1');
  const headers = new Map<string, string>();
  let [end, headerLines, last] = [/^(?:\ufeff|\xef\xbb\xbf)?/.exec(text)?.[0].length ?? 0, 0, ''];
  for (LINE.lastIndex = end; ; [end, headerLines] = [LINE.lastIndex, headerLines + 1]) {
    const line = LINE.exec(text)?.[1]?.replace(/\xc2?\xa0/g, ' ');
    if (line === undefined) break;
    const header = headerOf(last ? line : line.trimStart());
    if (header) headers.set((last = header[0]), header[1]);
    else if (last && /^[ \t]+\S/.test(line) && !/^\s*[A-Z_]+\s*:/.test(line))
      headers.set(last, `${headers.get(last)} ${line.trim()}`);
    else if (line.trim() === '' && last) {
      [end, headerLines] = [LINE.lastIndex, headerLines + 1];
      break;
    } else if (last || !/^(?:\s*$|From \S)/.test(line)) break;
  }
  if (headers.size === 0) return { headers, headerLines: 0, body: bytes };
  return { headers, headerLines, body: bytes.subarray(end * (encoding ? 2 : 1)), encoding };
}

export const textOf = ({ body, encoding }: EcsFile): string =>
  encoding ? decodeAs(body, encoding) : decodeText(body).text;

const PIECE = { bytes: 2 ** 20, overlap: 2 ** 10 };

/** For a search for short ASCII text: overlapping pieces, since decoding a whole file takes several times its size. */
export function* asciiPiecesOf({ body, encoding }: EcsFile): Generator<string> {
  const detected = encoding ?? detectEncoding(body.subarray(0, LONGEST_HEADER));
  for (let start = 0; start < body.length; start += PIECE.bytes) {
    const piece = body.subarray(start, start + PIECE.bytes + PIECE.overlap);
    yield detected.startsWith('UTF-16') ? decodeAs(piece, detected) : piece.toString('latin1');
  }
}

const OPENING = new RegExp(
  String.raw`^[ \t]*(?:BLOCK_BEGIN\b|(?:${MESSAGE_TYPES.join('|')})\s*(?:/|:\s*(?:#|$|\w+\s*=)))`,
  'im',
);

export const looksLikeFml = (file: EcsFile): boolean => OPENING.test(textOf(file));

export const subjectOf = ({ headers }: EcsFile): SubjectTags | undefined => subjectTags(headers.get('subject') ?? '');

/** Why a file that ECS wrote holds no FML, if it does not. */
export function otherContent(file: EcsFile, name: string): string | undefined {
  if (subjectOf(file)?.isDocument || /\.doc(?:\.xml)?$/i.test(name)) return 'It is an ECS document.';
  return /^[ \t]*msg_type\s*=/im.test(textOf(file)) && !looksLikeFml(file) ? 'It is an ECS meta message.' : undefined;
}
