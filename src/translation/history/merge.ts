import type { Donor, HubPatient, Kind, Listing, PartnerPatient } from '../facts/records';

/** When an archived statement travelled, in milliseconds, and the evidence for that. */
export interface Moment {
  at: number;
  by: 'stated' | 'modified' | 'statements';
  /** It was not before this day. Unlike an mtime, this survives a copy. */
  day: number;
}

/** A listing with the time of its last change. */
export type DatedListing = Listing & { detail: { imported?: Moment }; updatedAt: number };

/** An mtime may be that of a copy, and must not make a donor's facts look newer than an inventory's. */
const timeOf = ({ by, at, day }: Moment): number => (by === 'stated' ? at : day);

const isBefore = (a: Moment, b: Moment): boolean => (a.by === b.by ? a.at < b.at : a.day > 0 && a.day < b.day);

/** Whoever else writes a listing gives it another time. */
function importedAt({ detail, updatedAt }: DatedListing): Moment | undefined {
  return detail.imported && timeOf(detail.imported) === updatedAt ? detail.imported : undefined;
}

function isNewer(moment: Moment, stored: DatedListing, now: Date): boolean {
  const imported = importedAt(stored);
  if (imported) return !isBefore(moment, imported);
  // An inventory can be older than the archive. Anything else came through the gateway, and is taken to be newer.
  const time = timeOf(moment);
  return stored.kind === 'donor' && moment.by === 'stated' && time > stored.updatedAt && time < now.getTime();
}

/** What an older statement may still add. */
function filledIn(stored: DatedListing, learnt: Listing): DatedListing {
  if (stored.kind === 'hubPatient') {
    const [known, { partners }] = [stored.detail as HubPatient, learnt.detail as HubPatient];
    return { ...stored, detail: { ...known, partners: { ...partners, ...known.partners } } };
  }
  if (stored.kind === 'partnerPatient') {
    const [known, { preferences }] = [stored.detail as PartnerPatient, learnt.detail as PartnerPatient];
    return known.preferences || !preferences ? stored : { ...stored, detail: { ...known, preferences } };
  }
  if (stored.kind !== 'donor') return stored;
  const detail = (stored.detail as Donor).fields ? stored.detail : learnt.detail;
  return { ...stored, alias: stored.alias ?? learnt.alias, detail };
}

const TIMELESS: Moment = { at: 0, by: 'statements', day: 0 };

/** Only these give a listing's facts. Other statements merely name it, and say nothing about the age of the facts. */
const DATED_BY: Partial<Record<Kind, string[]>> = {
  hubPatient: ['PAT_UPD'],
  donor: ['DONOR_CB', 'CBU_FULL', 'CBU_DIFF'],
};

export const datesListing = (type: string, { kind }: Listing): boolean => DATED_BY[kind]?.includes(type) ?? true;

/** What the directory is to hold, once archived statements have given `learnt`. `dated` is the last that dates it. */
export function merged(
  learnt: Listing,
  dated: Moment | undefined,
  stored: DatedListing | undefined,
  now: Date,
): DatedListing {
  const moment = dated ?? (stored && importedAt(stored)) ?? TIMELESS;
  if (stored && !isNewer(moment, stored, now)) return filledIn(stored, learnt);
  return { ...learnt, detail: { ...learnt.detail, imported: moment }, updatedAt: timeOf(moment) };
}
