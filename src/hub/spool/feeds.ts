import { legacyRoot, spoolRoot } from './folders';
import { patientsUpdatedIn } from '../../translation/sources/source';
import { documentEntry, emdisEntries } from '../legacy/entries';
import type { Runtime } from '../../runtime/runtime';
import { heldEntry, hubEntries } from '../../journal/entries';
import type { Feed } from './feed';

/** ECS shows a file only when it is whole, so one that looks unfinished will stay so. */
const ECS_PATIENCE_MS = 3000;

function fromHub({ settings, mappings }: Runtime, root: string): Feed {
  return {
    root,
    side: 'to',
    name: (hubCode) => hubCode,
    patienceMs: settings.BRIDGE_WAIT_MS,
    rightOfWayMs: 1000,
    messages: (bytes, origin) => hubEntries(bytes, origin, mappings),
    incomplete: (bytes, origin, cause) => [
      heldEntry(bytes, origin, 'FILE_INCOMPLETE', cause, { updates: patientsUpdatedIn(bytes, mappings) }),
    ],
    document: legacyRoot(settings) ? (bytes, origin) => documentEntry(bytes, origin, 'outbound') : undefined,
  };
}

function fromEcs({ settings, mappings }: Runtime, root: string): Feed {
  const messages: Feed['messages'] = (bytes, origin) => emdisEntries(bytes, origin, mappings);
  return {
    root,
    side: 'from',
    name: (hubCode) => `legacy-${hubCode}`,
    patienceMs: Math.min(settings.BRIDGE_WAIT_MS, ECS_PATIENCE_MS),
    rightOfWayMs: Infinity,
    messages,
    incomplete: messages,
    document: (bytes, origin) => documentEntry(bytes, origin, 'inbound'),
  };
}

/** The hub's `to_XX` and the old ECS's `from_XX`, as far as they are set. */
export function feedsOf(runtime: Runtime): Feed[] {
  const [hub, ecs] = [spoolRoot(runtime.settings, 'to'), legacyRoot(runtime.settings)];
  return [...(hub ? [fromHub(runtime, hub)] : []), ...(ecs ? [fromEcs(runtime, ecs)] : [])];
}
