import { requestsOfPatient, topicOf } from '../directory/requests';
import { companion } from '../core/delivery';
import type { Reference, UnansweredUpdate } from '../facts/records';
import { knows, patientAt, startTelling } from '../directory/told';
import { patientToEmdis } from './catch-up-on-emdis';
import type { Translation } from '../core/translation';
import { type HubPatientListing, patientBlock } from '../directory/hub-patient';
import { isLive, isLiveOnEmdis } from '../directory/reservations';

/** Posts a patient update if the partner lacks it. Says whether it did. */
export function tellPatient(t: Translation, listing: HubPatientListing, posted: Reference['detail']): boolean {
  const { json, extras, digest } = patientBlock(t, listing);
  const subject = patientAt('connect', listing.id);
  if (knows(t, subject, { digest })) return false;
  const tells = [startTelling(t, subject, { digest })];
  t.post('patientUpdate', { patient: json }, { posted, tells }, { patient: listing.id });
  // Text needs a donor, so it goes with the latest request's.
  const latest = extras.length > 0 ? requestsOfPatient(t, listing.id).at(-1) : undefined;
  const text = ['More about PAT_UPD:', ...extras].join('\n');
  if (latest) t.textToPartner(text, { ...companion('PAT_UPD'), tells }, topicOf(latest));
  return true;
}

/** An update goes where the patient is live, and to a partner that it is addressed to and that has had a request. */
export function tellPartners(t: Translation, listing: HubPatientListing, updates: readonly UnansweredUpdate[]): void {
  const { id: patient, detail } = listing;
  for (const hubCode of Object.keys(detail.partners)) {
    const other = t.alsoFor(hubCode, { patient });
    if (!other) continue;
    const addressed = updates.filter(({ partner }) => partner === hubCode);
    const requests = detail.wmdaId === undefined ? [] : requestsOfPatient(other, patient);
    const last = addressed.at(-1);
    const posted: Reference['detail'] = last
      ? { types: ['PAT_UPD'], ackId: last.ackId, onEmdis: last.onEmdis }
      : companion('PAT_UPD').posted;
    const sent = requests.some((one) => last || isLive(other, one)) && tellPatient(other, listing, posted);
    for (const { ackId } of sent ? addressed.slice(0, -1) : addressed) if (ackId) other.acknowledgeToHub(ackId);
    // While a newer PAT_UPD awaits its verdict, EMDIS may have had that one already.
    if (!detail.accepted && !t.scene.withoutEcs && isLiveOnEmdis(other, patient)) patientToEmdis(other, listing);
  }
}
