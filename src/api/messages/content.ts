import { decodeAs, decodeText } from '../../common/charset';
import type { Mappings } from '../../config/mapping';
import { partnerByCode } from '../../config/partners';
import type { Entry } from '../../journal/journal';

export interface Content {
  format: 'fml' | 'json';
  /** As it came or as it is sent. It may hold anything that a partner wrote. */
  text: string;
  /** The text is only the first part. */
  truncated: boolean;
}

const MOST_BYTES = 1024 * 1024;

export const textOf = (bytes: Buffer, charset?: string): string =>
  charset ? decodeAs(bytes, charset) : decodeText(bytes).text;

export function contentOf(entry: Entry<{ encoding?: string; onEmdis?: boolean }>, mappings: Mappings): Content | null {
  if (entry.removed) return null;
  const { queue, direction, content, context } = entry;
  const bytes = content.subarray(0, MOST_BYTES);
  const charset =
    queue === 'hub' && !context.onEmdis ? partnerByCode(mappings, entry.partner)?.charset : context.encoding;
  const text = textOf(bytes, charset);
  // What an operator did, and a match list, are outbound too, but are written as JSON.
  const fromHub = queue === 'translate' && direction === 'outbound' && (!!charset || !text.startsWith('{'));
  return {
    format: queue === 'hub' || queue === 'legacy' || context.onEmdis || fromHub ? 'fml' : 'json',
    text,
    truncated: content.length > MOST_BYTES,
  };
}
