import { ADDRESSING, type Fields, type Statement } from '../../emdis';
import { HUB_REQUESTS } from '../correlation/find-outbound';
import { stoppedRequests } from '../correlation/withdraw';
import type { Outbound } from '../outbound';
import { only } from '../parties/donor-table';
import { preferencesIn } from '../parties/hub-patient';
import { SEARCH_PREFERENCES } from '../parties/patient-table';
import { digestOfData, institutionOnEmdis, noteInstitution, notePatient, patientOnEmdis } from './known';
import { institutionsIn } from './track';

/** A hub sends a patient or an address once. If that was while EMDIS had no use for it, the directory supplies it. */

function addresses(t: Outbound): Statement[] {
  return institutionsIn(t.statement.fields).flatMap((id) => {
    const fields = t.facts.listing('hubInstitution', t.local.hubCode, id)?.detail.fields;
    if (!fields || institutionOnEmdis(t, id)?.digest === digestOfData(fields)) return [];
    noteInstitution(t, id, { digest: digestOfData(fields) });
    return { type: 'NEW_ADD', fields: { INST_ID: id, ...fields } };
  });
}

function patient(t: Outbound, id: string): Statement[] {
  const known = t.facts.listing('hubPatient', t.local.hubCode, id)?.detail;
  if (!known) return [];
  const [had, digest] = [patientOnEmdis(t, id) ?? {}, digestOfData(known.fields)];
  const { status, preferences = preferencesIn(known.fields) } = known.partners[t.partner.hubCode] ?? {};
  const missed: Statement[] = [];
  if (!known.unfit && had.digest !== digest) {
    // The latest PAT_UPD may have been for another partner, with other limits.
    const data = only(known.fields, (name) => !SEARCH_PREFERENCES.includes(name));
    missed.push({ type: 'PAT_UPD', fields: { P_ID: id, ...data, ...preferences } });
    notePatient(t, id, { digest });
  }
  // While a PAT_STAT waits on Match-Connect's side, the directory's status is the older one.
  const settled = t.type !== 'PAT_STAT' && stoppedRequests(t, ['PAT_STAT']).length === 0;
  if (settled && status && status !== had.status) {
    const old: Fields = had.status ? { P_OLD_STAT: had.status } : {};
    missed.push({ type: 'PAT_STAT', fields: { P_ID: id, ...old, P_NEW_STAT: status } });
    notePatient(t, id, { status });
  }
  return missed;
}

/** What the partner must have on EMDIS before this statement, addressed as the statement is. */
export function catchUp(t: Outbound): Statement[] {
  const { P_ID, P_NEW_STAT } = t.statement.fields;
  if (![...HUB_REQUESTS, 'ALM_REQ', 'PAT_STAT'].includes(t.type) || P_NEW_STAT === 'STP') return [];
  const given = only(t.statement.fields, (name) => ADDRESSING.includes(name));
  const addressing = Object.keys(given).length > 0 ? given : { HUB_SND: t.local.hubCode, HUB_RCV: t.partner.hubCode };
  const missed = [...addresses(t), ...(P_ID ? patient(t, P_ID) : [])];
  return missed.map(({ type, fields }) => ({ type, fields: { ...addressing, ...fields } }));
}
