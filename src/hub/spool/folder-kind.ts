import type { Partner } from '../../config/mapping';
import type { Pause } from '../../emdis';
import type { NewEntry } from '../../journal/journal';

export interface Origin {
  partner: Partner;
  file: string;
  /** In milliseconds. */
  modifiedAt?: number;
}

/** A kind of folder that files are taken from, and what they become. */
export interface FolderKind {
  root: string;
  side: 'to' | 'from';
  /** Sets its rows in the `intake` table, and its troubles, apart from those of the partner's other folder. */
  name(hubCode: string): string;
  /** The longest wait for an unfinished file, and for how long that keeps its place before later ones. */
  patienceMs: number;
  rightOfWayMs: number;
  messages(bytes: Buffer, origin: Origin): Iterable<NewEntry | Pause>;
  /** What the end of a file becomes that breaks off in a statement. Without it, such a file passes whole. */
  incomplete?(bytes: Buffer, origin: Origin, cause: string): NewEntry;
  /** Without it, documents are left in the folder. */
  document?(bytes: Buffer, origin: Origin): NewEntry;
}
