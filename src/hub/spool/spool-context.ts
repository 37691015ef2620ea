import type { ToFolder } from './to-folder';
import type { Faults } from './faults';
import type { FolderKind } from './folder-kind';
import type { LargeStore } from './large-store';
import type { PartReader } from './part-reader';

/** What the parts of one partner's spool intake share. */
export interface SpoolContext {
  /** Names this folder's rows in the `intake` table, and its troubles. */
  name: string;
  kind: FolderKind;
  folder: ToFolder;
  reader: PartReader;
  faults: Faults;
  /** Shared by all partners. */
  large: LargeStore;
  /** Fails if the spool is not mounted. */
  requireMounted: () => Promise<void>;
  waitMs: number;
  maxBytes: number;
}

/** How much goes into one transaction before the next partner has its turn. A larger file goes to `large`. */
export const BATCH = { files: 200, bytes: 1024 * 1024 };

/** Files that are no backlog go in smaller batches, so that the first is under way while the others are read. */
export const PROMPT_BYTES = 128 * 1024;
