import type { Json, JsonObject } from '../../common/json';
import { CONNECT_TYPES, type ConnectType } from '../../config/profile';
import { entriesOf } from '../../emdis';
import { parseJson, stringifyJson } from '../../match-connect/json';
import type { Path } from '../../match-connect/messages';
import { readMessage } from '../../match-connect/read-message';
import { writeMessage } from '../../match-connect/write-message';
import { type AfterDelivery, companion, type Delivery, type DeliveryResult } from '../core/delivery';
import { Translation, type TranslationContext } from '../core/translation';
import { hubDonorOf, knownAfter, storedDonor } from '../directory/donor-facts';
import { hubPatientOf, type HubPatientRow, patientBlock } from '../directory/hub-patient';
import {
  addressBlock,
  hubInstitutionOf,
  LABORATORY,
  PAYER,
  rewritePartnerInstitution,
} from '../directory/institutions';
import { ENDED_SINCE, hasEnded, pairOf, reservationOf, WANTED_SINCE, wantedSince } from '../directory/reservations';
import { donorAt, knownTo, patientAt } from '../directory/told';
import type { Correlation, Subject, Telling, ToldValues } from '../facts/records';
import { yesOrNo } from '../fields/codecs';
import { dayAsWritten, midnightOf } from '../fields/dates';
import { watched } from '../fields/donor-table';
import { asText } from '../fields/field-account';
import { nomenclatureOf } from '../fields/hla';
import { OVERTAKEN } from '../fields/stops';
import { isSuperseded, SUPERSEDED_CAUSE } from '../flows/follow-up';
import { tellAddress } from '../messages/address';
import { addressToEmdis, patientToEmdis } from '../parties/catch-up-on-emdis';
import { tellDonorChanges, tellScreening } from '../parties/hub-donor';
import { buildDonorBlock } from '../parties/hub-donor-block';
import { rewritePartnerDonor } from '../parties/partner-donor-block';
import { rewritePartnerPatient } from '../parties/partner-patient';
import { deniedPatient } from '../parties/registration';
import { tellPatient } from '../parties/tell-patient';

/** A message is judged once more when it leaves, by what it describes: things may have changed since its translation. */

export interface Leaving {
  queue: Delivery['queue'];
  type: string;
  sourceId: string;
  patient?: string;
  content: Buffer;
  afterDelivery: AfterDelivery;
}

/** It goes, perhaps with newer facts in it; or it ends, since it would act on a state that has passed. */
export type Checked = Pick<Leaving, 'content' | 'afterDelivery'> | { ends: DeliveryResult };

/** Anything else leaves in its turn, with all that is newer behind it. */
export function needsLastCheck({ queue, afterDelivery }: Pick<Leaving, 'queue' | 'afterDelivery'>): boolean {
  return (
    !!afterDelivery.wasHeld ||
    (queue !== 'hub' && (!!afterDelivery.reservation || afterDelivery.posted?.role === 'release'))
  );
}

type Values = (path: Path) => Json | undefined;

/** Posts of format 1 have it only in their bodies, and so does a DON_ACCPT Y, which is checked only after a hold. */
function effectOf(
  { afterDelivery }: Leaving,
  value: Values,
): NonNullable<AfterDelivery['reservation']>['does'] | undefined {
  if (afterDelivery.reservation) return afterDelivery.reservation.does;
  const wanted = yesOrNo(value('donorStillOfInterest'));
  if (afterDelivery.posted?.role === 'release' || wanted === 'N') return 'end';
  if (wanted === 'Y') return 'accept';
  return yesOrNo(value('confirmed')) === 'Y' ? 'confirm' : undefined;
}

/** A later request that is still behind the message in its lane has not overtaken it, but a held message has lost its place. */
function isWantedSince(t: Translation, { queue, afterDelivery, sourceId }: Leaving, request: Correlation): boolean {
  const version = afterDelivery.reservation?.version ?? {
    at: t.context.entry.receivedAt.getTime(),
    id: Number(sourceId),
  };
  const hasLeft = ({ detail, referenceMessageId }: Correlation): boolean =>
    queue === 'hub' || (queue === 'legacy' ? !detail.onEmdis : !!(detail.onEmdis || referenceMessageId));
  return wantedSince(t, request, version).some((one) => !!afterDelivery.wasHeld || hasLeft(one));
}

function whyOvertaken(t: Translation, leaving: Leaving, request: Correlation, value: Values): string | undefined {
  const { afterDelivery, sourceId } = leaving;
  const does = effectOf(leaving, value);
  if (does === 'end' && isWantedSince(t, leaving, request)) return WANTED_SINCE;
  const endedByPartner = pairOf(t, request).reservation?.endedBy === 'patient side';
  if (does === 'accept' && endedByPartner) return ENDED_SINCE;
  // An end is right behind it in its lane, but another patient's confirmation may have passed it.
  const isTaken = (hubDonorOf(t, request).detail.fields?.RSV_PAT ?? request.patient) !== request.patient;
  if (does === 'confirm' && (endedByPartner || isTaken || (afterDelivery.wasHeld && hasEnded(t, request))))
    return ENDED_SINCE;
  if (!afterDelivery.wasHeld || !isSuperseded(request, afterDelivery.posted?.says, sourceId)) return undefined;
  const stored = storedDonor(t, request);
  const onlyAdds =
    afterDelivery.stated && entriesOf(afterDelivery.stated).every(([name, stated]) => stored[name] === stated);
  return onlyAdds && request.state !== 'rejected' ? undefined : SUPERSEDED_CAUSE;
}

/** Today's blocks for those that the post has, and what the partner knows after it. */
function newestBlocks(t: Translation, leaving: Leaving, type: ConnectType, value: Values): [JsonObject, Telling[]] {
  const { afterDelivery, patient: id } = leaving;
  const [blocks, request] = [{} as JsonObject, t.facts.correlation(afterDelivery.correlationId)];
  const tells = new Map(afterDelivery.tells?.map((telling) => [telling.subject.about, telling]));
  const retell = (subject: Subject, values: ToldValues): unknown =>
    tells.set(subject.about, { subject, values, by: leaving.sourceId });
  const patient = hubPatientOf(
    t,
    value('patient.emdisPatientId') || afterDelivery.posted?.role === 'request' ? id : undefined,
  );
  if (patient) {
    const { json, extras, digest } = patientBlock(t, patient);
    blocks.patient = json;
    // What has no place in the block follows in a patient update.
    if (extras.length === 0 || tells.has('patient')) retell(patientAt('connect', patient.id), { digest });
  }
  for (const { field, path } of [PAYER, LABORATORY]) {
    const directoryRow =
      value(`${path}.organisationId`) && hubInstitutionOf(t, request?.detail.addresses?.[field] ?? '');
    const block = directoryRow ? addressBlock(t, directoryRow, path) : undefined;
    if (block?.gaps.length === 0) blocks[path] = block.json;
  }
  const until = request && yesOrNo(value('confirmed')) === 'Y' ? reservationOf(t, request)?.until : undefined;
  if (until && dayAsWritten(asText(value('expirationDate') ?? '')) !== until) blocks.expirationDate = midnightOf(until);
  if (request && value('donor.status')) {
    const fields = storedDonor(t, request);
    const block = buildDonorBlock(t, request, fields, type, nomenclatureOf(fields));
    const subject = donorAt('connect', request);
    if (block.gaps.length === 0) {
      blocks.donor = block.json;
      // The result's own values stay as they are, and the block cannot say DE. Text follows where those mislead.
      const misleading = {
        ...watched(afterDelivery.stated ?? {}),
        ...(fields.D_STATUS === 'DE' && { D_STATUS: 'TU' }),
      };
      retell(subject, knownAfter(tells.get('donor')?.values ?? knownTo(t, subject), fields, misleading));
    } else if (!tells.has('donor')) retell(subject, {});
  }
  return [blocks, [...tells.values()]];
}

export function lastCheck(leaving: Leaving, context: TranslationContext): Checked {
  const t = new Translation(context);
  const { content, afterDelivery } = leaving;
  const type = leaving.queue === 'wmda' ? CONNECT_TYPES.find((one) => one === leaving.type) : undefined;
  const body = (type ? parseJson(content.toString()) : {}) as JsonObject;
  const { values } = readMessage({ originalMessage: body }, type, context.mappings.profiles);
  const value: Values = (path) => values.get(path.toLowerCase())?.value;
  if (Number(value('receivingRegistry') ?? t.partner.ion) !== t.partner.ion)
    return {
      ends: {
        status: 'held',
        code: 'PARTNER_CHANGED',
        cause: "It is addressed to an ION that is no longer its partner's",
      },
    };
  const request = t.facts.correlation(afterDelivery.correlationId);
  const denied = afterDelivery.posted?.role === 'request' ? hubPatientOf(t, leaving.patient)?.detail.denied : undefined;
  const cause = denied ? deniedPatient(denied).cause : request && whyOvertaken(t, leaving, request, value);
  if (cause && needsLastCheck(leaving))
    return { ends: { status: 'rejected', code: OVERTAKEN, cause, detail: denied && deniedPatient(denied).words } };
  const isReleased =
    request &&
    afterDelivery.reservation?.does === 'mention' &&
    pairOf(t, request).reservation?.endedBy === 'patient side';
  const hasWithheldName = !t.partner.sendPatientNames && !!(value('patient.firstName') ?? value('patient.lastName'));
  if (!type || !(afterDelivery.wasHeld || isReleased || hasWithheldName)) return { content, afterDelivery };
  const [blocks, tells] = newestBlocks(t, leaving, type, value);
  const { wrapper } = t.profile.messages[type];
  const newer = writeMessage(type, blocks, t.profile);
  const inside = wrapper ? { [wrapper]: { ...(body[wrapper] as JsonObject), ...(newer[wrapper] as JsonObject) } } : {};
  return {
    content: Buffer.from(stringifyJson({ ...body, ...newer, ...inside })),
    afterDelivery: { ...afterDelivery, tells, wasHeld: true },
  };
}

type Follow = (t: Translation, patient: string, id: string, afterDelivery: AfterDelivery) => unknown;

const withPatient =
  (use: (t: Translation, directoryRow: HubPatientRow) => unknown): Follow =>
  (t, patient) => {
    const directoryRow = hubPatientOf(t, patient);
    return directoryRow && use(t, directoryRow);
  };

/** How each receiver gets each fact anew. A status is never written but before a request. */
const FOLLOW: Record<Subject['to'], Partial<Record<Subject['about'], Follow>>> = {
  hub: {
    patient: (t, patient) => rewritePartnerPatient(t, patient),
    address: (t, _patient, id) => rewritePartnerInstitution(t, id),
    donor: (t, patient, donor) => rewritePartnerDonor(t, { patient, donor }),
  },
  connect: {
    patient: withPatient((t, directoryRow) => tellPatient(t, directoryRow, companion('PAT_UPD').posted)),
    address: (t, _patient, id, { correlationId }) => tellAddress(t, id, undefined, t.facts.correlation(correlationId)),
    donor: (t, _patient, _id, { correlationId }) => {
      const request = t.facts.correlation(correlationId);
      return request && tellDonorChanges(t, request, companion('DONOR_CB'));
    },
    screening: (t, _patient, _id, { correlationId }) => {
      const request = t.facts.correlation(correlationId);
      return request && tellScreening(t, request);
    },
  },
  emdis: {
    patient: withPatient((t, directoryRow) => patientToEmdis(t, directoryRow)),
    address: (t, _patient, id) => addressToEmdis(t, id),
  },
};

/** A delivery that was held has arrived after newer ones, so the newest facts go right behind it. */
export function followWithNewest(t: Translation, { subject }: Telling, afterDelivery: AfterDelivery): void {
  FOLLOW[subject.to][subject.about]?.(t, subject.patient ?? '', subject.id ?? '', afterDelivery);
}
