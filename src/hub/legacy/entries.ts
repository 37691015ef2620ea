import type { Mappings } from '../../config/mapping';
import { fieldsOf, type Pause, PAUSE, readFmlWithPauses } from '../../emdis';
import { entryOf } from '../../journal/entries';
import { laneTo, type NewEntry } from '../../journal/journal';
import { emdisSource, fmlOptions } from '../../translation/sources/source';
import type { Origin } from '../spool/folder-kind';
import type { LegacyContext } from './queries';

const MOST_TYPES = 8;

/** The one value that all who have a value agree on. */
function agreed(values: ReadonlySet<string | undefined>): string | undefined {
  const [value, another] = [...values].filter(Boolean);
  return another ? undefined : value;
}

/** A file that the old ECS received: an entry to learn from for each statement, then the whole file for the hub. */
export function* emdisEntries(
  bytes: Buffer,
  { partner, file, modifiedAt }: Origin,
  mappings: Mappings,
): Iterable<NewEntry | Pause> {
  const folder = partner.hubCode;
  const types = new Set<string>();
  const [patients, donors, refCodes] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const item of readFmlWithPauses(bytes, fmlOptions(partner))) {
    if (item === PAUSE) {
      yield item;
      continue;
    }
    const { statement, line, encoding, bytes: own } = item;
    types.add(statement && fieldsOf(statement.type) ? statement.type : 'unknown');
    if (!statement) continue;
    const context = { folder, file, modifiedAt, line, encoding, onEmdis: true };
    const entry = entryOf(emdisSource(statement, mappings, folder), 'inbound', own, context);
    patients.add(entry.patient ?? '');
    donors.add(entry.donor ?? '');
    refCodes.add(entry.refCode ?? '');
    yield entry;
  }
  const names = { patient: agreed(patients), donor: agreed(donors), refCode: agreed(refCodes) };
  const type = [...types].slice(0, MOST_TYPES).join(' ') || 'unknown';
  const context = { file, onEmdis: true };
  yield { queue: 'hub', direction: 'inbound', type, partner: folder, ...names, content: bytes, context };
}

/** A document is opaque, and goes from folder to folder. */
export function documentEntry(bytes: Buffer, { partner, file }: Origin, direction: NewEntry['direction']): NewEntry {
  const context: LegacyContext = { file, extension: /\.xml$/i.test(file) ? 'doc.xml' : 'doc' };
  const lane = laneTo(direction === 'outbound' ? 'ecs' : 'hub', partner.hubCode);
  return { queue: 'legacy', direction, type: 'document', partner: partner.hubCode, lane, content: bytes, context };
}
