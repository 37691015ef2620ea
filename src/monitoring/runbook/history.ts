import type { Entries } from './entry';

export const HISTORY = {
  DIRECTION_UNKNOWN: [
    'Neither a statement nor its folder says who sent it to whom, or it is not between the hub and a partner. It was left out.',
    'Check `hubCode` in `local.yaml`. Put sent files into a folder `out_XX` and received ones into `from_XX`, and import again.',
  ],
  PARTNER_LEFT_OUT: [
    'The archive has traffic with a partner that has no mapping file. Its statements were left out.',
    'Nothing, while that partner stays with ECS. Add its file and import again before you move it.',
  ],
  PART_MISSING: [
    'ECS cut a message into parts, and the folder lacks one of them. The message was left out.',
    'Restore the missing file, and import again.',
  ],
  ORDER_UNSURE: [
    'A Date header cannot be read, or the mtimes are those of a copy, so files were ordered by weaker evidence.',
    'Import the original folders, or a copy made with `cp -p`, `rsync -t` or `tar`.',
  ],
  NOT_LEARNT: [
    'An archived statement lacks an id, contradicts the directory, or has data that Match-Connect cannot take.',
    'If its patient, donor or address is still in use, have the hub send it again, corrected.',
  ],
} satisfies Entries;
