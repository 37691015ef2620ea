import type { Additions } from './pairing';

const MOST_NAMED = 10;

/** The first few, since a message response has little room. */
export function firstFew(items: readonly string[], separator: string): string {
  return items.slice(0, MOST_NAMED).join(separator) + (items.length > MOST_NAMED ? ' and more' : '');
}

/** All that the sender must hear: the warnings, and then one about the values that lost meaning on the way. */
export function warningsOf({ warnings, changed }: Additions): string[] {
  const losses = [...new Set(changed.flatMap(({ loss }) => loss ?? []))];
  return losses.length > 0 ? [...warnings, firstFew(losses, '; ')] : warnings;
}
