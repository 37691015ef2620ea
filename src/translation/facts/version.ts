/** When the owner of a fact said it. */
export interface Version {
  /** Milliseconds since 1970: a file's modification time, `deliveredAtUtc`, an archive's date or a snapshot's. */
  at: number;
  /** The folder or queue that it came through. Within one, the order decides and not the time. */
  from?: string;
  /** Its journal entry. */
  id?: number;
  /** Its place among archived files, which are imported in any order. */
  place?: number;
  /** Its entry had waited or been held, so others may have passed it. */
  late?: true;
}

export const ARCHIVE = 'archive';
/** A row of format 1 knows only when it was stored, and entries that were pending then are newer than that. */
export const STORED = 'stored';

const isInTurn = ({ id, from, late }: Version): boolean => id !== undefined && from !== ARCHIVE && !late;

export function isNewer(one: Version, other: Version | undefined): boolean {
  if (!other) return true;
  if (other.from === STORED && isInTurn(one)) return true;
  if (one.from === STORED && isInTurn(other)) return false;
  const byId = (one.id ?? 0) - (other.id ?? 0);
  const together = one.from !== undefined && one.from === other.from && one.from !== STORED;
  return ((together ? (one.place ?? 0) - (other.place ?? 0) : one.at - other.at) || byId) > 0;
}

/** What follows another in its folder, or answers it, was not said before it, whatever the clocks say. */
export function notBefore(version: Version, earlier: Version | undefined): Version {
  return earlier && earlier.at > version.at ? { ...version, at: earlier.at } : version;
}

/** A row of format 1 has no fields to merge with, so all that can be done for an older message is not to write it. */
export function isNewerWithoutFields(
  stored: { fields?: object; version?: Version } | undefined,
  than: Version,
): boolean {
  return !stored?.fields && !!stored?.version && isNewer(stored.version, than);
}
