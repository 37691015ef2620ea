import type { Sql } from '../../database/database';
import type { Entry } from '../../journal/journal';

/**
 * Ends the hold of a document that the hub mailed for this partner. It takes the request's names, by which retention
 * and an erasure find it. False if there is no such document.
 */
export async function fileDocument(
  sql: Sql,
  attachmentId: string,
  { partner, patient, donor, refCode }: Pick<Entry, 'partner' | 'patient' | 'donor' | 'refCode'>,
): Promise<boolean> {
  const filed = await sql.query(
    `UPDATE journal SET state = 'done', code = NULL, finished_at = now(), patient = $3, donor = $4, ref_code = $5
     WHERE id = (SELECT entry_id FROM attachment WHERE id = $1) AND partner = $2 AND state = 'held'
       AND code = 'ECS_DOCUMENT' RETURNING 1`,
    [attachmentId, partner, patient, donor, refCode],
  );
  return filed.length > 0;
}
