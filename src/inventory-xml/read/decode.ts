import iconv from 'iconv-lite';
import { decodeText, DEFAULT_CHARSET, detectEncoding, encodingName } from '../../common/charset';
import { Failure } from '../../common/failure';

const DECLARED = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]{1,40})["']/;

/** The first bytes decide between 8 and 16 bits, since many a file that declares UTF-16 was saved as UTF-8. */
function encodingOf(head: Buffer): string {
  const seen = detectEncoding(head);
  if (seen.startsWith('UTF-16')) return seen;
  // After UTF-8's byte-order mark this finds no declaration.
  const declared = DECLARED.exec(head.toString('latin1'))?.[1];
  if (!declared || /^(utf-?16|ucs-?2|unicode)/i.test(declared)) return 'UTF-8';
  if (!iconv.encodingExists(declared)) {
    throw new Failure('INVENTORY_ENCODING', 'Its XML declaration names an unknown encoding. Save it as UTF-8.');
  }
  return encodingName(declared) === DEFAULT_CHARSET ? 'windows-1252' : declared;
}

/** The text of an XML file that starts with `head`, without its byte-order mark. */
export async function* decodeXml(head: Buffer, chunks: AsyncIterable<Buffer>): AsyncIterable<string> {
  const decoder = iconv.getDecoder(encodingOf(head) as iconv.Encoding);
  for await (const chunk of chunks) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}

const PROLOGUE = /^(?:\s|<\?[^]*?(?:\?>|$)|<!--[^]*?(?:-->|$))*/;

/** Whether a file that starts like this is for the inventory reader. One with a DTD is, so that it is refused by name. */
export function looksLikeInventory(head: Buffer): boolean {
  const { text } = decodeText(head);
  const root = text.replace(PROLOGUE, '');
  return root === '' ? text.includes('<') : /^<(?:!|(?:[\w.-]+:)?INVENTOR)/.test(root);
}
