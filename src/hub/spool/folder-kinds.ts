import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import { legacyRoot, spoolRoot } from '../../config/settings/hub';
import { heldEntry, hubEntries } from '../../journal/entries';
import { patientsUpdatedIn } from '../../translation/sources/source';
import { documentEntry, emdisEntries } from '../legacy/entries';
import type { FolderKind } from './folder-kind';

/** ECS shows a file only when it is whole, so one that looks unfinished will stay so. */
const ECS_PATIENCE_MS = 3000;

function fromHub(settings: Settings, mappings: Mappings, root: string): FolderKind {
  return {
    root,
    side: 'to',
    name: (hubCode) => hubCode,
    patienceMs: settings.BRIDGE_WAIT_MS,
    rightOfWayMs: 1000,
    messages: (bytes, origin) => hubEntries(bytes, origin, mappings),
    incomplete: (bytes, origin, cause) =>
      heldEntry(bytes, origin, 'FILE_INCOMPLETE', cause, { updates: patientsUpdatedIn(bytes, mappings) }),
    document: legacyRoot(settings) ? (bytes, origin) => documentEntry(bytes, origin, 'outbound') : undefined,
  };
}

function fromEcs(settings: Settings, mappings: Mappings, root: string): FolderKind {
  return {
    root,
    side: 'from',
    name: (hubCode) => `legacy-${hubCode}`,
    patienceMs: Math.min(settings.BRIDGE_WAIT_MS, ECS_PATIENCE_MS),
    rightOfWayMs: Infinity,
    messages: (bytes, origin) => emdisEntries(bytes, origin, mappings),
    document: (bytes, origin) => documentEntry(bytes, origin, 'inbound'),
  };
}

/** The hub's `to_XX` and the old ECS's `from_XX`, as far as they are set. */
export function folderKindsOf(settings: Settings, mappings: Mappings): FolderKind[] {
  const [hub, ecs] = [spoolRoot(settings, 'to'), legacyRoot(settings)];
  return [...(hub ? [fromHub(settings, mappings, hub)] : []), ...(ecs ? [fromEcs(settings, mappings, ecs)] : [])];
}
