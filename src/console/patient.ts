import type { Sql } from '../database/database';
import { unpackJsonIfSound } from '../database/encryption/stored-form';
import { lookUp } from '../journal/facts';
import { statusOf } from '../translation/facts/merge';
import type { DirectoryRow, EmdisPatient, HubPatient, PartnerPatient } from '../translation/facts/records';
import type { Progress, Search } from '../translation/lists/progress';

/** What the directory says of one patient's work. Names, birth date and HLA stay in the hub. */
export interface PatientSummary {
  id: string;
  /** The partner whose patient it is. Unset for one of the hub's, or one who was only seen on EMDIS. */
  of?: string;
  wmdaId?: number;
  /** Why the hub's last PAT_UPD was denied. */
  denied?: string;
  statuses: { partner: string; status: string; onEmdis?: true }[];
  searches: (Search & { source: string })[];
  /** When the hub last got something from each partner's match list. */
  lists: [partner: string, at: number][];
}

const PATIENT_ROWS = `FROM directory WHERE kind IN ('hubPatient', 'partnerPatient', 'emdisPatient')
  AND upper(id) = upper($1 COLLATE "C")`;

/** The P_IDs that differ from the text only in letter case. Two such ids are two patients. */
export async function patientsNamed(sql: Sql, text: string): Promise<string[]> {
  const found = await sql.query<{ id: string }>(`SELECT DISTINCT id ${PATIENT_ROWS} ORDER BY id LIMIT 20`, [text]);
  return found.map(({ id }) => id);
}

function addRow(summary: PatientSummary, { kind, owner, detail }: DirectoryRow): void {
  const addStatus = (partner: string, status: string | undefined, onEmdis?: true): unknown =>
    status && summary.statuses.push({ partner, status, onEmdis });
  if (kind === 'emdisPatient') addStatus(owner, statusOf((detail as EmdisPatient).status), true);
  else if (kind === 'partnerPatient') {
    const { status, wmdaId } = detail as PartnerPatient;
    Object.assign(summary, { of: owner, wmdaId });
    addStatus(owner, statusOf(status));
  } else {
    const { partners, wmdaId, denied } = detail as HubPatient;
    Object.assign(summary, { wmdaId, denied: denied?.cause });
    for (const [partner, { status }] of Object.entries(partners)) addStatus(partner, statusOf(status) ?? 'none yet');
  }
}

export async function readPatient(sql: Sql, id: string): Promise<PatientSummary> {
  const keys = await sql.query<{ key: string[] }>(`SELECT ARRAY[kind, owner, id] AS key ${PATIENT_ROWS} AND id = $1`, [
    id,
  ]);
  const rows =
    keys.length > 0
      ? await lookUp(
          sql,
          'directoryRow',
          keys.map(({ key }) => key),
        )
      : [];
  const [stored] = await sql.query<{ progress: Buffer | null }>(
    'SELECT progress FROM match_search WHERE patient = $1',
    [id],
  );
  const progress = stored?.progress ? unpackJsonIfSound<Progress>(stored.progress) : undefined;
  const summary: PatientSummary = {
    id,
    statuses: [],
    searches: Object.entries(progress?.searches ?? {}).map(([source, search]) => ({ ...search, source })),
    lists: Object.entries(progress?.lists ?? {}).map(([partner, { newsAt }]) => [partner, newsAt]),
  };
  for (const row of rows as unknown as DirectoryRow[]) if (!row.damaged) addRow(summary, row);
  return summary;
}
