import type { Entries, Remedy } from './entry';
import { SERVICE } from './service';

export type { Remedy } from './entry';

export const AREAS: Record<string, Entries> = { 'The service': SERVICE };

const ENTRIES = new Map(Object.values(AREAS).flatMap((entries) => Object.entries(entries)));

export function remedyFor(code: string): Remedy | undefined {
  const entry = ENTRIES.get(code);
  return entry && { meaning: entry[0], remedy: entry[1] };
}
