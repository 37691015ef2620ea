import type { Mappings } from '../../config/mapping';
import type { Fields } from '../../emdis';
import { withdraw } from './withdraw';
import { type Ended, originOf, type Rejection } from '../core/delivery';
import { directoryKey } from '../facts/facts';
import { sameFields } from '../facts/merge';
import type { HubPatient, Stopped, UnansweredUpdate } from '../facts/records';
import { knownTo, patientAt } from '../directory/told';
import { isNewer } from '../facts/version';
import { hla } from '../fields/hla';
import { digestOf, digestOfFields } from '../fields/ids';
import { renewWanted } from '../directory/wanted-searches';
import type { Outcome } from '../core/outcome';
import { heldWords, Hold, Refusal, Wait } from '../fields/stops';
import { type TranslationContext, Translation } from '../core/translation';
import { fieldsIn } from '../fields/donor-table';
import { type HubPatientRow, hubPatientOf, patientApiBody, updateHubPatient } from '../directory/hub-patient';
import { sharedFields } from '../fields/patient-table';
import { tellPartners } from './tell-patient';

/** The hub's patient at the Patient API. Match-Connect gets only what that has accepted. */

const laneOfPatient = (id: string): string => `patient ${id}`;
export const patientKey = ({ local }: Pick<Mappings, 'local'>, id: string): string =>
  directoryKey('hubPatient', local.hubCode, id);

export const isSaved = ({ registration, accepted, denied }: HubPatient): boolean =>
  registration === 'saved' && !accepted && !denied;

export function heldCalls(t: Translation, { id, detail }: HubPatientRow): Stopped[] {
  return detail.registration === 'saving' ? t.facts.stopped.find('stoppedInLane', laneOfPatient(id)) : [];
}

/** Has the Patient API create or update the patient. One call at a time, so that no patient is created twice. */
export function savePatient(t: Translation, directoryRow: HubPatientRow): HubPatientRow {
  const { fields, wmdaId, unanswered } = directoryRow.detail;
  const body = patientApiBody(t, directoryRow.detail);
  t.posts.push({
    queue: 'wmda',
    partner: t.partner.hubCode,
    type: 'patient',
    lane: laneOfPatient(directoryRow.id),
    patient: directoryRow.id,
    call: { name: 'savePatient' },
    body: { ...body, wmdaId },
    afterDelivery: { patientDigest: digestOf(body), patient: { fields, upTo: unanswered?.at(-1)?.id } },
  });
  return updateHubPatient(t, directoryRow, { registration: 'saving' });
}

/** Starts a call unless WMDA has the patient as it is, or one is under way. A held call gives way to the new one. */
export function bringToWmda(t: Translation, directoryRow: HubPatientRow): HubPatientRow {
  const { registration, accepted, patientId } = directoryRow.detail;
  if (registration === 'saving' && !withdraw(t, heldCalls(t, directoryRow))) return directoryRow;
  if (registration !== 'saved') return savePatient(t, directoryRow);
  if (!accepted) return directoryRow;
  const differs =
    digestOf(patientApiBody(t, { patientId, fields: accepted })) !== digestOf(patientApiBody(t, directoryRow.detail));
  return differs ? savePatient(t, directoryRow) : updateHubPatient(t, directoryRow, { accepted: undefined });
}

/** A wait undoes all that its translation did, so the call that it waits for is added afterwards. */
export function registerOnFirstUse(
  outcome: Outcome,
  context: TranslationContext,
  patient: string | undefined,
): Outcome {
  if (outcome.code !== 'AWAITING_WMDA_ID') return outcome;
  const t = new Translation(context);
  const directoryRow = hubPatientOf(t, patient);
  if (!directoryRow || directoryRow.detail.registration === 'saving') return outcome;
  bringToWmda(t, directoryRow);
  return { ...outcome, deliveries: t.deliveries() };
}

const PATIENT_HLA = fieldsIn(hla('P_'));

/** A PAT_UPD has not been taken, so the stored HLA may be out of date. Without `fields` it could not be read. */
export function notePatientDenied(
  t: Translation,
  id: string | undefined,
  cause: string,
  fields?: Fields,
  always = false,
): void {
  const directoryRow = hubPatientOf(t, id);
  if (!directoryRow) return;
  const { version, denied, fields: stored } = directoryRow.detail;
  const sameHla = !always && fields && PATIENT_HLA.every((name) => fields[name] === stored[name]);
  if (sameHla || !isNewer(t.version, version) || !isNewer(t.version, denied?.version)) return;
  updateHubPatient(t, directoryRow, {
    denied: { cause, version: t.version, digest: fields && digestOfFields(sharedFields(fields)) },
  });
}

export function deniedPatient({ cause, words = cause }: NonNullable<HubPatient['denied']>): Refusal {
  const start = 'The latest PAT_UPD was not accepted:';
  return new Refusal('PATIENT_REJECTED', `${start} ${cause}`, `${start} ${words}`);
}

function heldPatient(t: Translation, id: string, cause: string): Wait {
  return new Wait('AWAITING_HELD_PATIENT', cause, patientKey(t, id), false);
}

/** A request does not pass a held PAT_UPD that has other data. */
export function awaitHeldUpdate(t: Translation, id: string): void {
  const stored = hubPatientOf(t, id)?.detail;
  const held = t.facts.heldUpdates.find('heldUpdates', id).find(({ version, statement }) => {
    const isSame = stored && statement && sameFields(sharedFields(statement.fields), stored.fields);
    return !isSame && !isNewer(version, t.version) && isNewer(version, stored?.version);
  });
  if (held) throw heldPatient(t, id, `The PAT_UPD in entry ${held.id} is held`);
}

function awaitCall(t: Translation, directoryRow: HubPatientRow): never {
  const { id, detail } = directoryRow;
  if (detail.denied) throw deniedPatient(detail.denied);
  const [held] = heldCalls(t, directoryRow);
  if (held) throw heldPatient(t, id, `The call to the Patient API in entry ${held.id} is held`);
  throw new Wait('AWAITING_WMDA_ID', 'The Patient API has not yet accepted the patient', patientKey(t, id), false);
}

/** For a request or a search, which must have the hub's latest data. Gives the wmdaId. */
export function awaitAccepted(t: Translation, directoryRow: HubPatientRow): number {
  return isSaved(directoryRow.detail) ? (directoryRow.detail.wmdaId as number) : awaitCall(t, directoryRow);
}

export const awaitWmdaId = (t: Translation, directoryRow: HubPatientRow): number =>
  directoryRow.detail.wmdaId ?? awaitCall(t, directoryRow);

function denyUpdates(t: Translation, patient: string, updates: readonly UnansweredUpdate[], result: Rejection): void {
  for (const { partner, onEmdis } of updates) {
    const other = partner === t.partner.hubCode ? t : t.alsoFor(partner, { patient });
    // MSG_DEN would make the hub believe that the partner has not had it on EMDIS.
    other?.replyToHub(onEmdis ? 'WARNING' : 'MSG_DEN', 'PAT_UPD', result.detail ?? result.cause, originOf(result));
  }
}

/** The Patient API has answered. Only now do the PAT_UPDs that waited for it get their answer, and the partners theirs. */
export function patientSaved(t: Translation, { afterDelivery, result, patient: id = '' }: Ended): void {
  let directoryRow = hubPatientOf(t, id);
  if (!directoryRow) return;
  t.messageIds = { patient: id };
  if (result.status === 'held') {
    t.wakes.push(patientKey(t, id));
    return t.replyToHub('WARNING', 'PAT_UPD', heldWords(result.cause));
  }
  const { fields, version, accepted, wmdaId: before, formerWmdaIds = [], unanswered = [] } = directoryRow.detail;
  // A PAT_UPD that came during the call may have changed the patient again.
  const isCurrent = digestOf(patientApiBody(t, directoryRow.detail)) === afterDelivery.patientDigest;
  const count = isCurrent
    ? unanswered.length
    : unanswered.findIndex((one) => one.id === afterDelivery.patient?.upTo) + 1;
  const [answered, rest] = [unanswered.slice(0, count), { unanswered: unanswered.slice(count) }];
  if (result.status === 'rejected') {
    const denied = { cause: result.cause, words: result.detail, version, digest: digestOfFields(fields) };
    directoryRow = updateHubPatient(t, directoryRow, {
      ...rest,
      registration: 'rejected',
      ...(isCurrent && { denied }),
    });
    const onEmdis = knownTo(t, patientAt('emdis', id))?.data === denied.digest;
    denyUpdates(t, id, answered.length > 0 ? answered : [{ id: '', partner: t.partner.hubCode, onEmdis }], result);
  } else {
    const wmdaId = result.wmdaId ?? before;
    if ((t.facts.directoryRowByAlias('hubPatient', directoryRow.owner, String(wmdaId))?.id ?? id) !== id) {
      t.ending = new Hold('WMDA_ID_REUSED', 'The Patient API gave a wmdaId that another patient has');
      t.wakes.push(patientKey(t, id));
      return t.replyToHub('WARNING', 'PAT_UPD', heldWords(t.ending.cause));
    }
    const former = before === undefined || before === wmdaId ? {} : { formerWmdaIds: [...formerWmdaIds, before] };
    const behind = isCurrent ? undefined : (afterDelivery.patient?.fields ?? accepted ?? fields);
    directoryRow = updateHubPatient(t, directoryRow, {
      ...rest,
      ...former,
      registration: 'saved',
      wmdaId,
      accepted: behind,
    });
    if (answered.length > 0 || accepted) tellPartners(t, directoryRow, answered);
  }
  renewWanted(t, id);
  if (!isCurrent) savePatient(t, directoryRow);
}
