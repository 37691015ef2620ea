import type { Mappings, Partner } from '../../config/mapping';
import { preferencesFor } from '../directory/hub-patient';
import { getsLists, SOURCES } from '../directory/wanted-searches';
import { isSearching } from '../facts/merge';
import type { HubPatient, WantedList, WantedSearch } from '../facts/records';
import type { DonorType } from '../fields/ids';

export type SearchId = string | number;

/** One central search. Times are in milliseconds since 1970. */
export interface Search {
  state: 'starting' | 'running' | 'completed' | 'failed';
  since: number;
  /** The wanted search's HLA digest, and its count of asks, that the search stands for. */
  hla?: string;
  asks: number;
  id?: SearchId;
  /** Those of the search that is under way, while one with more is still to follow. WMDA allows one more at a time. */
  mismatches?: number;
  /** Why it has fewer mismatches than the mapping asks for, in words for the hub. */
  narrowed?: string;
  /** A call to start it may have arrived. */
  inDoubt?: boolean;
  /** What has been tried since WMDA would not start it. */
  tried?: string[];
  /** The search that it replaces, which serves if WMDA will not start another. */
  replaces?: SearchId;
  /** How often in a row WMDA has not known it, or has refused its results. */
  setbacks: number;
  polledAt?: number;
  /** Why it failed, in words for the hub. */
  cause?: string;
}

/** How far one source's results have been read for one partner. */
export interface Cursor {
  offset: number;
  /** The partner's rows so far, and those of them that take a place within the limit. */
  matches: number;
  listed: number;
  /** Those of them that the hub has had or been told of. */
  known: number;
  pages: number;
  totalCount?: number;
  /** WMDA may ignore the filter, so its count cannot stand in for the rows. */
  readAll?: boolean;
  /** The digest of the last page, to notice a server that ignores the offset. */
  lastPage?: string;
  restarts: number;
  ended?: boolean;
}

export interface List {
  /** What the current or last reading was for. Any change calls for another. */
  basis: string;
  /** Present while the results are being read. */
  reading?: Partial<Record<DonorType, Cursor>>;
  startedAt: number;
  endedAt?: number;
  /** When the hub last got something. */
  newsAt: number;
  /** The wanted list's `summary` that has had its MATCH_SUM, and the ask that has had its WARNING. */
  summed?: number;
  warned?: string;
}

/** What has been done for one patient. It commits together with whatever goes to the hub. */
export interface Progress {
  wmdaId?: number;
  /** At WMDA. None while the patient is NEW, and `unknown` when WMDA may have changed it. */
  status?: string;
  viewedAt?: number;
  /** Counts the searches that were called for. */
  epoch: number;
  searches: Partial<Record<DonorType, Search>>;
  /** Earlier searches, which must never be taken for a new one. */
  retired: SearchId[];
  smallPages?: boolean;
  lists: Record<string, List>;
  /** Steps that have failed and rest, by their key. */
  pauses: Record<string, { until: number; failures: number }>;
}

export const noProgress = (): Progress => ({ epoch: 0, searches: {}, retired: [], lists: {}, pauses: {} });
export const noCursor = (restarts = 0): Cursor => ({ offset: 0, matches: 0, listed: 0, known: 0, pages: 0, restarts });

/** All that decides what happens next for one patient. */
export interface Situation {
  id: string;
  patient: HubPatient;
  wanted: WantedSearch;
  progress: Progress;
  mappings: Mappings;
  pollMs: number;
}

/** A partner whose list is wanted now. */
export interface Asked {
  partner: Partner;
  wanted: WantedList;
  limits: Record<DonorType, number>;
  /** Those whose limit is above 0. */
  sources: DonorType[];
}

export function askedPartners({ wanted: { partners }, patient, mappings }: Situation): Asked[] {
  return mappings.partners.flatMap((partner) => {
    const wanted = partners[partner.hubCode];
    if (!wanted || !isSearching(wanted.status) || !getsLists(partner)) return [];
    const fields = preferencesFor(patient, partner.hubCode);
    const given = wanted.limits ?? { adult: fields.P_MAX_DON_DR, cbu: fields.P_MAX_DON_CB };
    const limits = { adult: Number(given.adult ?? partner.maxDonors), cbu: Number(given.cbu ?? partner.maxCords) };
    return { partner, wanted, limits, sources: SOURCES.filter((source) => limits[source] > 0) };
  });
}

/** Search & Match has one status for a patient: the most active among the partners. */
export function wantedStatus({ wanted, mappings }: Situation): string | undefined {
  const statuses = mappings.partners.map(({ hubCode }) => wanted.partners[hubCode]?.status);
  return ['ACT', 'PRE', 'SUS', 'STP'].find((status) => statuses.includes(status));
}

export function failSearch(search: Search, cause: string, now: number): void {
  Object.assign(search, { state: 'failed', since: now, cause });
}

const RETIRED_KEPT = 100;

export function retire(progress: Progress, id: SearchId | undefined): void {
  if (id !== undefined) progress.retired = [...progress.retired, id].slice(-RETIRED_KEPT);
}

/** Calls for a new search in place of the present one, if there is any. */
export function searchAgain({ progress, wanted }: Situation, source: DonorType, now: number): Search {
  retire(progress, progress.searches[source]?.id);
  progress.epoch++;
  return (progress.searches[source] = {
    state: 'starting',
    since: now,
    hla: wanted.hla,
    asks: asksOf(wanted),
    setbacks: 0,
  });
}

export function asksOf({ partners }: WantedSearch): number {
  return Object.values(partners).reduce((sum, { asks }) => sum + asks, 0);
}
