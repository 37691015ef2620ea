import type { ToFolder } from '../../../hub/to-folder';
import type { Faults } from './faults';
import type { PartReader } from './part-reader';

/** What the parts of one partner's spool intake share. */
export interface SpoolContext {
  hubCode: string;
  folder: ToFolder;
  reader: PartReader;
  faults: Faults;
  waitMs: number;
  maxBytes: number;
}

/** How much goes into one transaction before the next partner has its turn. The last file may exceed it. */
export const BATCH = { files: 200, bytes: 1024 * 1024 };
