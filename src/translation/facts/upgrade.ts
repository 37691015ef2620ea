import { type Fields, only } from '../../emdis';
import { withHolder } from '../fields/donor-table';
import { PATIENT_NAMES, sharedFields } from '../fields/patient-table';
import { type Fact, mergeStatus } from './merge';
import type { Details, Donor, HubPatient, Kind, Pair, PatientAtPartner, Reservation } from './records';
import { STORED, type Version } from './version';

/**
 * Reads the directory's rows of format 1 in today's form. SQL cannot rewrite an encrypted value, so it happens on
 * reading. Format 1 noted what was translated and not what was delivered, so its digests are dropped: nobody counts as told.
 */

interface Old {
  fields?: Fields;
  version?: Version;
  digest?: string;
  status?: string | Fact;
  imported?: unknown;
}

const statusFact = (status: Old['status'], version: Version): Fact | undefined =>
  typeof status === 'string' ? mergeStatus(undefined, status, version).fact : status;

interface OldHubPatient extends Omit<HubPatient, 'partners'> {
  unfit?: string;
  partners: Record<string, Old & { preferences?: Fields }>;
}

function hubPatient({ unfit, partners, ...patient }: OldHubPatient, version: Version): HubPatient {
  // The names are the latest PAT_UPD's. Whose they were is known only if one partner alone has had any.
  const addressed = Object.values(partners).filter(({ preferences }) => preferences).length;
  const names = only(patient.fields, (name) => addressed === 1 && PATIENT_NAMES.includes(name));
  const each = Object.entries(partners).map(([code, { status, preferences }]): [string, PatientAtPartner] => [
    code,
    { status: statusFact(status, version), own: preferences && { fields: { ...names, ...preferences }, version } },
  ]);
  const cause = unfit ?? (patient.registration === 'rejected' ? 'WMDA did not accept it' : undefined);
  const denied = cause === undefined ? cause : { cause, version };
  return { ...patient, fields: sharedFields(patient.fields), version, denied, partners: Object.fromEntries(each) };
}

function donor({ statusFor, ...rest }: Donor & { statusFor?: string }, version: Version): Donor {
  if (!rest.fields) return rest;
  const fields = withHolder(rest.fields, statusFor);
  return { ...rest, fields, version, blocks: rest.fromList ? { list: { version } } : undefined };
}

interface OldPair extends Pair {
  reservation?: Reservation & { released?: boolean };
  reservedOnEmdis?: string;
}

function pair({ reservation, reservedOnEmdis, folded, updated }: OldPair, version: Version): Pair {
  if (reservation?.version) return { reservation, folded, updated };
  const { released, ...rest } = reservation ?? { requests: [] };
  const confirmed = rest.requests.length > 0;
  if (confirmed && !released) return { folded, updated, reservation: { ...rest, onEmdis: !!reservedOnEmdis, version } };
  if (reservedOnEmdis) {
    return { folded, updated, reservation: { requests: [], until: reservedOnEmdis, onEmdis: true, version } };
  }
  return { folded, updated, reservation: confirmed ? { ...rest, endedBy: 'patient side', version } : undefined };
}

const UPGRADES: Partial<Record<Kind, (detail: never, version: Version) => object>> = {
  hubPatient,
  donor,
  pair,
  hubInstitution: (detail: Old, version) => ({ ...detail, version }),
  partnerInstitution: ({ digest, ...detail }: Old, version) => ({ ...detail, version: digest && version }),
  partnerPatient: ({ digest, status, ...detail }: Old, version) => ({
    ...detail,
    version: digest && version,
    status: statusFact(status, version),
  }),
  emdisPatient: ({ digest, status, ...detail }: Old, version) => ({ ...detail, status: statusFact(status, version) }),
};

/** `storedAt` is the row's `updated_at` in milliseconds. */
export function upgraded<K extends Kind>(kind: K, stored: object, storedAt: number): Details[K] {
  const upgrade = UPGRADES[kind];
  if (!upgrade || 'version' in stored || 'versions' in stored) return stored as Details[K];
  const { imported, ...detail } = stored as Old;
  return upgrade(detail as never, { at: storedAt, from: imported ? undefined : STORED }) as Details[K];
}
