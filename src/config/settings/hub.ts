import { resolve } from 'node:path';
import type { Mistake } from '../config-error';
import { text, whole } from '../scalars';

const folder = text.min(1, 'Write the path of a folder.').optional();
const positive = whole.refine((value) => value > 0, 'Write a whole number above 0.');

export const hubSettings = {
  BRIDGE_SPOOL_DIR: folder.describe(
    "The folder that holds the hub's `to_XX` and `from_XX`, which are made as needed; unset, no spool is served.",
  ),
  BRIDGE_SPOOL_TO_DIR: folder.describe('The folder that holds `to_XX`, if it is not `BRIDGE_SPOOL_DIR`.'),
  BRIDGE_SPOOL_FROM_DIR: folder.describe('The folder that holds `from_XX`, if it is not `BRIDGE_SPOOL_DIR`.'),
  BRIDGE_LEGACY_SPOOL_DIR: folder.describe(
    "The folder that holds the old ECS's `to_XX` and `from_XX`, for [what stays on EMDIS](../switch-over.md).",
  ),
  BRIDGE_WAIT_MS: positive
    .default(5 * 60_000)
    .describe('The longest wait for a fact that a message needs, or for the hub to write more of a spool file.'),
  BRIDGE_SILENCE_MS: positive
    .default(4 * 60 * 60_000)
    .describe(
      "How long a request may go unacknowledged, a file uncollected, or the hub's ECS silent before that is reported.",
    ),
  BRIDGE_MAX_BYTES: positive
    .default(64 * 1024 * 1024)
    .describe('The size limit, in bytes, of a spool file and of a request body.'),
};

type Folders = Partial<Record<Extract<keyof typeof hubSettings, `${string}_DIR`>, string>>;

/** With one folder for both, the gateway would take back all that it writes. */
export function spoolMistakes(settings: Folders): Mistake[] {
  const { BRIDGE_SPOOL_DIR: both, BRIDGE_LEGACY_SPOOL_DIR: legacy } = settings;
  const roots = [settings.BRIDGE_SPOOL_TO_DIR ?? both, settings.BRIDGE_SPOOL_FROM_DIR ?? both];
  if (!legacy || !roots.some((root) => root && resolve(root) === resolve(legacy))) return [];
  return [
    {
      key: 'BRIDGE_LEGACY_SPOOL_DIR',
      cause: "This is the hub's spool.",
      remedy: 'Name a second folder, for the old ECS.',
    },
  ];
}

export type SpoolSettings = Partial<
  Record<'BRIDGE_SPOOL_DIR' | 'BRIDGE_SPOOL_TO_DIR' | 'BRIDGE_SPOOL_FROM_DIR' | 'BRIDGE_LEGACY_SPOOL_DIR', string>
>;

const ROOT_SETTINGS = { to: 'BRIDGE_SPOOL_TO_DIR', from: 'BRIDGE_SPOOL_FROM_DIR' } as const;

/** The folder that holds every `to_XX`, or every `from_XX`. */
export function spoolRoot(settings: SpoolSettings, side: keyof typeof ROOT_SETTINGS): string | undefined {
  const root = settings[ROOT_SETTINGS[side]] ?? settings.BRIDGE_SPOOL_DIR;
  return root && resolve(root);
}

/** The folder that holds the old ECS's `to_XX` and `from_XX`. */
export function legacyRoot({ BRIDGE_LEGACY_SPOOL_DIR: root }: SpoolSettings): string | undefined {
  return root && resolve(root);
}
