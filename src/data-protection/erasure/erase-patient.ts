import { setTimeout as sleep } from 'node:timers/promises';
import { isCode } from '../../common/codes';
import { errorCode } from '../../common/error-code';
import { Failure } from '../../common/failure';
import type { Session, Sql } from '../../database/database';
import { appendAudit, type Caller } from '../../journal/audit';
import { isFinished } from '../../journal/states';
import { lockTranslation, wakeEntries } from '../../journal/translate-queue';
import { postedKey, postsKey } from '../../translation/directory/requests';
import { isSearching } from '../../translation/facts/merge';
import type { Pair, WantedSearch } from '../../translation/facts/records';
import { laneKey } from '../../translation/facts/lanes';
import { isStanding } from '../../translation/directory/reservations';
import { Names } from './names';
import { patientEntries, patientRows, patientRequests } from './patient-rows';
import { blankEntries, deletePatientRows, removeFinishedBodies, yieldToWorkers } from './queries';
import { type BodyTraces, type DonorCleanup, traceBodies, traceDonors } from './traces';

export interface EraseOptions {
  dryRun?: boolean;
  force?: boolean;
}

/** What an erasure did or, unless `done`, would do. */
export interface Erasure {
  done: boolean;
  /** The rows that are deleted or blanked, by table. */
  rows: Record<string, number>;
  /** Other patients' finished messages that name this one, and lose their bodies. */
  mentions: number;
  /** Donors' rows that no longer say whom they are reserved for. */
  donors: number;
  /** What it takes `force` to abandon: REF_CODEs with their partners, D_IDs, and entry ids. */
  live: Record<'requests' | 'reservations' | 'messages', string[]>;
  /** Unfinished messages that name the patient and are not the patient's alone. They stay. */
  left: string[];
  wmdaIds: string[];
  searching: boolean;
}

export const isLive = ({ live }: Erasure): boolean => Object.values(live).some(({ length }) => length > 0);
export const isEmpty = ({ rows, mentions, donors, left }: Erasure): boolean =>
  ![...Object.values(rows), mentions, donors, left.length].some(Boolean);

const TRIES = 20;

/** Rolls the transaction back, so that a dry run and a refusal report just what the real thing would do. */
class Undone extends Error {
  constructor(readonly erasure: Erasure) {
    super();
  }
}

interface ErasureRequest extends EraseOptions {
  patient: string;
  caller: Caller;
  bodies: BodyTraces;
  cleanups: DonorCleanup[];
}

async function erase(
  sql: Sql,
  { patient, caller, force = false, dryRun, cleanups, bodies }: ErasureRequest,
): Promise<Erasure> {
  await lockTranslation(sql);
  await yieldToWorkers(sql);
  const [directoryRows, requests] = [await patientRows(sql, patient), await patientRequests(sql, patient)];
  const names = new Names(patient, directoryRows, requests);
  const traces = await traceBodies(sql, names, bodies);
  const entries = await patientEntries(sql, patient, traces.own);
  const ids = new Set(entries.map(({ id }) => id));
  const unfinished = entries.filter(({ state }) => !isFinished(state));
  const mentions = traces.mentions.filter((id) => !ids.has(id));

  const rows = {
    journal: await blankEntries(sql, [...ids]),
    ...(await deletePatientRows(sql, patient, [...ids], directoryRows)),
  };
  const left = await removeFinishedBodies(sql, mentions);
  let donors = 0;
  for (const cleanup of cleanups) donors += Number(await cleanup(sql));
  // Other messages may wait for one of these to end.
  const awaited = unfinished.flatMap(({ partner, lane }) => [postsKey(partner), laneKey(lane ?? '')]);
  await wakeEntries(sql, [...awaited, ...requests.map(({ id }) => postedKey(id))]);

  const reserved = directoryRows.filter(
    ({ kind, detail }) => kind === 'pair' && isStanding((detail as Pair).reservation, new Date()),
  );
  const wantedSearches = directoryRows.flatMap(({ kind, detail, damaged }) =>
    kind === 'search' && !damaged ? Object.values((detail as WantedSearch).partners) : [],
  );
  const live = {
    requests: requests.filter(({ state }) => state === 'open').map(({ refCode, partner }) => `${refCode} (${partner})`),
    reservations: reserved.map(({ id }) => id.slice(patient.length + 1)),
    messages: unfinished.map(({ id }) => id),
  };
  const searching = wantedSearches.some(({ status }) => isSearching(status));
  const erasure = {
    done: false,
    rows,
    mentions: mentions.length - left.length,
    donors,
    live,
    left,
    searching,
    wmdaIds: names.wmdaIds,
  };
  if (dryRun || isEmpty(erasure) || (isLive(erasure) && !force)) throw new Undone(erasure);
  const subject = { messages: [...ids], correlations: requests.map(({ id }) => id), forced: isLive(erasure) };
  await appendAudit(sql, caller, 'patient.erase', subject);
  return { ...erasure, done: true };
}

/** The long search comes first and holds no lock. The erasure itself is one transaction. */
export async function erasePatient(
  database: Session,
  patient: string,
  caller: Caller,
  options: EraseOptions = {},
): Promise<Erasure> {
  const names = new Names(patient, await patientRows(database, patient), await patientRequests(database, patient));
  const [bodies, cleanups] = [await traceBodies(database, names), await traceDonors(database, patient)];
  for (let tries = 0; tries < TRIES; tries++) {
    try {
      return await database.transaction((sql) => erase(sql, { ...options, patient, caller, bodies, cleanups }));
    } catch (error) {
      if (error instanceof Undone) return error.erasure;
      if (!isCode(errorCode(error), 'DATABASE_BUSY')) throw error;
      await sleep(100);
    }
  }
  throw new Failure('ERASE_REFUSED', "Other work keeps the patient's rows locked. Nothing was erased: try again.");
}
