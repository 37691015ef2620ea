import { type ErrorCode, isCode, relayedCode } from '../common/codes';
import type { Mappings, Partner } from '../config/mapping';
import { CONNECT_TYPES, type ConnectType } from '../config/profile';
import { isMessageType, type Pause, PAUSE, readFmlWithPauses } from '../emdis';
import { UNREADABLE_UPDATES } from '../translation/facts/lanes';
import type { DirectoryRow } from '../translation/facts/records';
import {
  emdisSource,
  fmlOptions,
  hubSource,
  partnerSource,
  rereadStatement,
  type Source,
  unreadable,
} from '../translation/sources/source';
import { DAMAGED, type Entry, type NewEntry } from './journal';

interface HubOrigin {
  /** The partner whose folder the bytes came from. */
  partner?: Partner;
  file?: string;
  modifiedAt?: number;
}

/** Where an entry of the `translate` queue came from. */
export interface SourceContext {
  folder?: string;
  file?: string;
  /** The file's modification time, in milliseconds. */
  modifiedAt?: number;
  line?: number;
  encoding?: string;
  /** Its bytes are not one readable statement. A fragment is never read again, lest it pass for one. */
  broken?: boolean;
  /** The patients whose PAT_UPD such bytes seem to contain. */
  updates?: string[];
  /** The damaged directory row that the entry stands for. */
  row?: Pick<DirectoryRow, 'kind' | 'owner' | 'id'>;
  /** The old ECS received it. */
  onEmdis?: boolean;
  type?: ConnectType;
  path?: string;
}

export function entryOf(
  { address, id }: Source,
  direction: NewEntry['direction'],
  content: Buffer,
  context: SourceContext,
): NewEntry {
  const { type, partner, lane, patient, donor, refCode } = address;
  const names = {
    partner: partner?.hubCode ?? context.folder ?? '',
    lane,
    patient,
    donor,
    refCode,
    referenceMessageId: id,
  };
  // A name that is no EMDIS type may be any word from the file, and types are logged.
  const known = (direction === 'inbound' && !context.onEmdis) || isMessageType(type);
  return { queue: 'translate', direction, type: known ? type : 'unknown', ...names, content, context };
}

export function heldEntry(
  bytes: Buffer,
  { partner, file, modifiedAt }: HubOrigin,
  code: ErrorCode,
  cause: string,
  more: SourceContext = {},
): NewEntry {
  const context = { folder: partner?.hubCode, file, modifiedAt, ...more, broken: true };
  const lane = more.updates?.length ? UNREADABLE_UPDATES : undefined;
  return { ...entryOf(unreadable(code, cause), 'outbound', bytes, context), lane, state: 'held', code, cause };
}

/** One entry for each statement, with its own bytes. */
export function* hubEntries(bytes: Buffer, origin: HubOrigin, mappings: Mappings): Iterable<NewEntry | Pause> {
  const folder = origin.partner?.hubCode;
  for (const item of readFmlWithPauses(bytes, fmlOptions(origin.partner ?? mappings.local))) {
    if (item === PAUSE) {
      yield item;
      continue;
    }
    const source = hubSource(item, mappings, folder);
    const context = {
      folder,
      file: origin.file,
      modifiedAt: origin.modifiedAt,
      line: item.line,
      encoding: item.encoding,
    };
    const { code = 'FML_SYNTAX', cause = '' } = source.address.fault ?? {};
    yield item.statement
      ? entryOf(source, 'outbound', item.bytes, context)
      : heldEntry(item.bytes, origin, code, cause, {
          ...context,
          updates: source.updates && [...source.updates.patients],
        });
  }
}

export function wmdaEntry(
  content: Buffer,
  { type, path }: { type?: ConnectType; path: string },
  mappings: Mappings,
): NewEntry {
  const source = partnerSource(content, type, mappings);
  const entry = entryOf(source, 'inbound', content, { type, path });
  const { code, cause } = source.address.fault ?? {};
  // The translation would load it whole, only to hold it.
  return isCode(code, 'JSON_LIMIT') ? { ...entry, state: 'held', code, cause } : entry;
}

/** Reads an entry under today's mappings, which may have been mended since it came. */
export function sourceOf(
  entry: Pick<
    Entry<SourceContext>,
    'direction' | 'content' | 'context' | 'code' | 'cause' | 'damaged' | 'type' | 'patient'
  >,
  mappings: Mappings,
): Source {
  if (entry.damaged) {
    const patients = entry.type === 'PAT_UPD' && entry.direction === 'outbound' && entry.patient ? [entry.patient] : [];
    return unreadable(DAMAGED.code, DAMAGED.cause, patients);
  }
  const { folder, modifiedAt, encoding, broken, updates, onEmdis, type, path = '' } = entry.context;
  if (entry.direction === 'inbound' && !onEmdis && !broken) {
    const known = type ?? CONNECT_TYPES.find((one) => mappings.profile.messages[one].retrieve.includes(path));
    return partnerSource(entry.content, known, mappings);
  }
  const item = broken ? undefined : rereadStatement(entry.content, encoding, mappings, folder);
  if (onEmdis && item?.statement) return emdisSource(item.statement, mappings, folder, modifiedAt);
  const code = relayedCode(entry.code ?? ('FML_SYNTAX' satisfies ErrorCode));
  return item
    ? hubSource(item, mappings, folder, modifiedAt)
    : unreadable(code, entry.cause ?? 'It is not one statement', updates, folder, modifiedAt);
}
