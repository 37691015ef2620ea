import type { ErrorCode } from '../../common/codes';
import { Failure } from '../../common/failure';
import type { InventoryHeader } from '../../inventory-xml/record';

/** What an import makes of an INVENTORY's header. */
export interface Snapshot {
  at: Date;
  pool?: string;
  lister?: string;
  full: boolean;
  needsGrid: boolean;
  notes: Failure[];
}

const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?)?$/;

/** The schema's times are in UTC, also where they do not say so. */
function timeOf(text = ''): number | undefined {
  const [, day, time = '00:00', zone = 'Z'] = TIME.exec(text) ?? [];
  return (day && Date.parse(`${day}T${time}${zone}`)) || undefined;
}

const ionOf = (text = ''): string | undefined => /^(?:ION-)?(\d{4})$/.exec(text)?.[1];

export function snapshotOf(header: InventoryHeader, now: Date): Snapshot {
  const [major = 2, minor = 0] = header.SCHEMA_VERSION?.match(/\d+/g)?.map(Number) ?? [];
  const notes: Failure[] = [];
  const note = (code: ErrorCode, text: string): unknown => notes.push(new Failure(code, text));
  if (major !== 2 || minor < 1 || minor > 3)
    note('SCHEMA_UNKNOWN', 'SCHEMA_VERSION is not one of 2.1 to 2.3. It is read like them.');
  const time = timeOf(header.SNAPSHOT_TIME) ?? timeOf(header.CREATION_TIME) ?? 0;
  if (!time) note('TIME_UNKNOWN', 'It has no valid SNAPSHOT_TIME or CREATION_TIME, so it replaces no dated facts.');
  if (time > now.getTime()) note('TIME_AHEAD', 'Its time is in the future, and counts as now. Check that it is UTC.');
  return {
    at: new Date(Math.min(time, now.getTime())),
    pool: ionOf(header.POOL),
    lister: ionOf(header.LISTING_ORGANIZATION),
    full: header.UPDATE_MODE?.toUpperCase() === 'FULL',
    needsGrid: major > 2 || (major === 2 && minor >= 2),
    notes,
  };
}
