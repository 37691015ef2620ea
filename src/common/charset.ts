import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

export const DEFAULT_CHARSET = 'ISO-8859-1';

const MARKS = [
  { encoding: 'UTF-8', mark: Buffer.from([0xef, 0xbb, 0xbf]) },
  { encoding: 'UTF-16LE', mark: Buffer.from([0xff, 0xfe]) },
  { encoding: 'UTF-16BE', mark: Buffer.from([0xfe, 0xff]) },
];
const SPELLINGS = new Map([
  ['UTF8', 'UTF-8'],
  ['UTF16LE', 'UTF-16LE'],
  ['UTF16BE', 'UTF-16BE'],
  ['ISO88591', DEFAULT_CHARSET],
  ['LATIN1', DEFAULT_CHARSET],
]);
const SNIFFED_BYTES = 1024;

/** One spelling for each encoding that gets special treatment. An unknown name is the caller's mistake. */
export function encodingName(name: string): string {
  const known = SPELLINGS.get(name.toUpperCase().replace(/[-_ ]/g, ''));
  if (known) return known;
  if (!iconv.encodingExists(name)) throw new RangeError(`The charset ${String(name)} is not known.`);
  return name;
}

/** Mostly-ASCII text in UTF-16 has a zero in every other byte, which a few stray NULs do not imitate. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const pairs = Math.min(bytes.length, SNIFFED_BYTES) >> 1;
  let little = 0;
  let big = 0;
  for (let at = 0; at < pairs * 2; at += 2) {
    if (bytes[at] !== 0 && bytes[at + 1] === 0) little++;
    if (bytes[at] === 0 && bytes[at + 1] !== 0) big++;
  }
  if (Math.max(little, big) * 2 <= pairs) return undefined;
  return little > big ? 'UTF-16LE' : 'UTF-16BE';
}

/** A byte-order mark decides; else the look of UTF-16; else valid UTF-8; else the fallback. */
export function detectEncoding(bytes: Buffer, fallbackCharset: string = DEFAULT_CHARSET): string {
  const marked = MARKS.find(({ mark }) => mark.equals(bytes.subarray(0, mark.length)));
  return marked?.encoding ?? unmarkedUtf16(bytes) ?? (isUtf8(bytes) ? 'UTF-8' : encodingName(fallbackCharset));
}

/** Bytes that the encoding does not define become U+FFFD. */
export function decodeAs(bytes: Buffer, encoding: string): string {
  if (encoding === 'UTF-8') return bytes.toString('utf8');
  if (encoding !== DEFAULT_CHARSET) return iconv.decode(bytes, encoding, { stripBOM: false }).toWellFormed();
  // What is called Latin-1 is often Windows-1252. The five bytes that it leaves out stay control characters.
  return iconv.decode(bytes, 'windows-1252').replace(/\ufffd/g, (_, at: number) => String.fromCharCode(bytes[at] ?? 0));
}

/** The text of a file, without its byte-order mark. */
export function decodeText(bytes: Buffer, fallbackCharset?: string): { text: string; encoding: string } {
  const encoding = detectEncoding(bytes, fallbackCharset);
  return { text: decodeAs(bytes, encoding).replace(/^\ufeff/, ''), encoding };
}

const UTF8_LETTER = /[\xc3-\xc5][\x80-\xbf]/;

/** One stray byte makes a UTF-8 file pass for Latin-1, which would garble all its other accents. */
export function lineOfMixedEncoding(bytes: Buffer): number | undefined {
  const { text, encoding } = decodeText(bytes);
  const at = encoding === DEFAULT_CHARSET ? bytes.toString('latin1').search(UTF8_LETTER) : text.indexOf('\ufffd');
  return at < 0 ? undefined : text.slice(0, at).split(/\r\n?|\n/).length;
}
