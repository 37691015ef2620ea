import { DONOR_IDS, type Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import { awaitDonorIds, connectDonor, hubDonor, partnerDonor } from '../directory/donor-ids';
import { awaitHubPatient, dropPatientEcho, hubPatientByWmdaId } from '../directory/hub-patient';
import { tieToRequest, requestsOfPair } from '../directory/requests';
import { directoryKey } from '../facts/facts';
import { MISSING } from '../fields/carry';
import { ionsOf, ownerOf } from '../fields/ids';
import { asText } from '../fields/field-account';
import { Refusal } from '../fields/stops';
import { TEXT_LINES } from '../fields/text';
import { citedRequest } from '../flows/find-inbound';
import { awaitPost } from '../flows/find-outbound';
import { awaitWmdaId, heldCalls } from '../parties/registration';
import { heldPost } from '../parties/withdraw';

function wmdaIdOf(t: Outbound, patient: string): number | undefined {
  if (ownerOf(patient, t.context.mappings) === t.local.hubCode) {
    const directoryRow = awaitHubPatient(t, patient);
    // Text does not wait for an operator, if the profile lets it go without its patient.
    const goesAlone = heldCalls(t, directoryRow).length > 0 && !t.rules('text').of('patient').required;
    return goesAlone ? directoryRow.detail.wmdaId : awaitWmdaId(t, directoryRow);
  }
  const [kind, owner] = ['partnerPatient', t.partner.hubCode] as const;
  const cause = 'P_ID names no patient that this partner has sent';
  return (
    t.facts.directoryRow(kind, owner, patient)?.detail.wmdaId ??
    t.waitFor(directoryKey(kind, owner, patient), 'PATIENT_UNKNOWN', cause, 'refuse')
  );
}

/** Finds whom the hub's message is about when it need not belong to a request. */
export function findIds(t: Outbound): void {
  const { P_ID: patient, D_ID, CB_ID, REF_CODE } = t.statement.fields;
  const donorId = D_ID ?? CB_ID;
  if (!donorId) throw new Refusal('FIELD_MISSING', `D_ID ${MISSING}: Match-Connect takes no text without a donor`);
  if (!patient && t.rules('text').of('patient').required) t.need('P_ID');
  const [hub, partner] = [t.local.hubCode, t.partner.hubCode];
  const owners = [hub, partner].filter((owner) => t.facts.directoryRow('donor', owner, donorId));
  const owner =
    owners.length === 1 ? (owners[0] as string) : ownerOf(donorId, t.context.mappings) === hub ? hub : partner;
  const donor = awaitDonorIds(t, owner);
  t.messageIds = {
    patient: t.from.take('P_ID'),
    donor,
    wmdaId: patient === undefined ? patient : wmdaIdOf(t, patient),
  };
  const request =
    patient && REF_CODE && requestsOfPair(t, patient, donorId).find(({ refCode }) => refCode === REF_CODE);
  if (patient && t.messageIds.wmdaId === undefined) t.from.untake('P_ID');
  // Nor does it wait for a request whose post is held. Its REF_CODE then follows as text.
  if (!request || (!request.referenceMessageId && heldPost(t, request))) return;
  awaitPost(t, request);
  t.from.take('REF_CODE');
  tieToRequest(t, request);
}

export function textFromHub(t: Outbound): void {
  const lines = TEXT_LINES.flatMap((name) => t.from.take(name) ?? []);
  if (lines.length === 0) throw new Refusal('FIELD_MISSING', `TXT_LINE1 ${MISSING}`);
  findIds(t);
  t.textToPartner(lines.join('\n'), t.afterDelivery());
}

/** Finds whom a partner's message is about, as far as that is known. The ids that are not go as text. */
export function findPartnersIds(t: Inbound): void {
  const id = t.id('referenceMessageId');
  const known = id && t.facts.reference(t.partner.hubCode, id)?.correlationId;
  if (known && citedRequest(t, id)) return;
  t.from.untake('referenceMessageId');
  const wmdaId = t.wmdaId();
  const ours = hubPatientByWmdaId(t, wmdaId);
  const theirs =
    wmdaId === undefined ? wmdaId : t.facts.directoryRowByAlias('partnerPatient', t.partner.hubCode, String(wmdaId));
  t.messageIds = { patient: (theirs ?? ours)?.id };
  if (t.messageIds.patient) dropPatientEcho(t, t.messageIds.patient);
  else t.from.untake('patient.wmdaId');
  if (!DONOR_IDS.some((path) => t.from.peek(path))) return;

  const donor = connectDonor(t);
  const listed = t.facts.directoryRowByAlias('donor', t.local.hubCode, donor.connectId);
  const local =
    donor.type === 'adult' ? ionsOf(t.local).includes(Number(donor.connectId.slice(0, 4))) : theirs !== undefined;
  t.messageIds.donor = listed || local ? hubDonor(t, donor) : partnerDonor(t, donor);
  if (!t.messageIds.donor) for (const path of DONOR_IDS) t.from.untake(path);
}

export function textFromPartner(t: Inbound): void {
  findPartnersIds(t);
  const text = t.from.take('text');
  if (text !== undefined) t.textToHub(asText(text));
  else t.additions.text.push('It has no text.');
}

export function alertFromWmda(t: Inbound): void {
  const text = asText(t.from.take('messageText') ?? 'It has no text.');
  const heading = t.type === 'alert' ? 'Alert from WMDA' : 'Update of an alert from WMDA';
  t.textToHub([`${heading}:`, text, ...t.from.takeRest('text')].join('\n'));
}

export function ping(t: Inbound): void {
  t.from.takeRest('remembered');
}
