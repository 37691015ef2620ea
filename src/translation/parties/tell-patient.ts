import { requestsOfPatient, idsOfRequest } from '../directory/requests';
import { companion } from '../core/delivery';
import type { Reference, UnansweredUpdate } from '../facts/records';
import { knows, patientAt, startTelling } from '../directory/told';
import { patientToEmdis } from './catch-up-on-emdis';
import type { Translation } from '../core/translation';
import { type HubPatientRow, patientBlock } from '../directory/hub-patient';
import { isLive, isLiveOnEmdis } from '../directory/reservations';

/** Posts a patient update if the partner lacks it. Says whether it did. */
export function tellPatient(t: Translation, directoryRow: HubPatientRow, posted: Reference['detail']): boolean {
  const { json, extras, digest } = patientBlock(t, directoryRow);
  const subject = patientAt('connect', directoryRow.id);
  if (knows(t, subject, { digest })) return false;
  const tells = [startTelling(t, subject, { digest })];
  t.post('patientUpdate', { patient: json }, { posted, tells }, { patient: directoryRow.id });
  // Text needs a donor, so it goes with the latest request's.
  const latest = extras.length > 0 ? requestsOfPatient(t, directoryRow.id).at(-1) : undefined;
  const text = ['More about PAT_UPD:', ...extras].join('\n');
  if (latest) t.textToPartner(text, { ...companion('PAT_UPD'), tells }, idsOfRequest(latest));
  return true;
}

/** An update goes where the patient is live, and to a partner that it is addressed to and that has had a request. */
export function tellPartners(t: Translation, directoryRow: HubPatientRow, updates: readonly UnansweredUpdate[]): void {
  const { id: patient, detail } = directoryRow;
  for (const hubCode of Object.keys(detail.partners)) {
    const other = t.alsoFor(hubCode, { patient });
    if (!other) continue;
    const addressed = updates.filter(({ partner }) => partner === hubCode);
    const requests = detail.wmdaId === undefined ? [] : requestsOfPatient(other, patient);
    const last = addressed.at(-1);
    const posted: Reference['detail'] = last
      ? { types: ['PAT_UPD'], ackId: last.ackId, onEmdis: last.onEmdis }
      : companion('PAT_UPD').posted;
    const sent = requests.some((one) => last || isLive(other, one)) && tellPatient(other, directoryRow, posted);
    for (const { ackId } of sent ? addressed.slice(0, -1) : addressed) if (ackId) other.acknowledgeToHub(ackId);
    // While a newer PAT_UPD awaits its verdict, EMDIS may have had that one already.
    if (!detail.accepted && !t.context.withoutEcs && isLiveOnEmdis(other, patient)) patientToEmdis(other, directoryRow);
  }
}
