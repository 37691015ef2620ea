import { entriesOf, type FieldName, type Fields, isOneOf, namesOf } from '../../emdis';
import { type AfterDelivery, companion } from '../core/delivery';
import type { Translation } from '../core/translation';
import {
  type Addressee,
  hubDonorOf,
  knownAfter,
  learnDonor,
  pairsOfDonor,
  storedDonor,
} from '../directory/donor-facts';
import type { DonorRow } from '../directory/donor-ids';
import { idsOfRequest } from '../directory/requests';
import { isLive } from '../directory/reservations';
import { donorAt, knownTo, startTelling, toldOf } from '../directory/told';
import { laneOf } from '../facts/lanes';
import { merge, type Report } from '../facts/merge';
import type { Correlation, Reference, Subject } from '../facts/records';
import type { EntryType } from '../facts/request-kinds';
import { watchedChanges, withHolder } from '../fields/donor-table';
import { donorToEmdis } from './catch-up-on-emdis';

/** What the hub says about its own donors, on either network, and who hears of it. */

export function reportChange(
  t: Translation,
  { id, detail }: DonorRow,
  patient: string | undefined,
  fields: Fields,
): void {
  const reported = fields.D_STATUS === 'RE' ? { ...fields, D_STATUS: 'RS' } : fields;
  t.donorChanges.push({ donor: id, type: detail.type, patient, fields: reported, version: t.version });
}

/** Sends as text the status, HLA and markers that the partner has not had. Returns their names. */
export function tellDonorChanges(t: Translation, request: Correlation, afterDelivery: AfterDelivery): FieldName[] {
  const [subject, fields] = [donorAt('connect', request), storedDonor(t, request)];
  const known = knownTo(t, subject);
  const changes = watchedChanges(known ?? {}, fields);
  if (changes.length === 0 || !request.referenceMessageId) return [];
  const lines = changes.map((name) => `${name}: ${fields[name] ?? '(no value)'}`);
  if (fields.HLA_NOM_VER) lines.push(`HLA_NOM_VER: ${fields.HLA_NOM_VER}`);
  const text = [`EMDIS message DONOR_CB ${request.refCode}:`, ...lines].join('\n');
  const tells = [startTelling(t, subject, knownAfter(known, fields))];
  t.textToPartner(text, { ...afterDelivery, correlationId: request.id, tells }, idsOfRequest(request));
  return changes;
}

/** A result has not arrived, but the bad news in its donor block does not wait for a second try. */
export function tellIfUnavailable(
  t: Translation,
  { correlationId, detail }: Pick<Reference, 'correlationId' | 'detail'>,
): void {
  // Text about a donor answers no request. It is not sent again at once, or it might be so without end.
  const hasBlock = !!detail.says && detail.told?.some(({ about }) => about === 'donor');
  const request = hasBlock ? t.facts.correlation(correlationId) : undefined;
  if (request && isOneOf(storedDonor(t, request).D_STATUS, 'TU', 'DE'))
    tellDonorChanges(t, request, companion('DONOR_CB'));
}

/** A message about the pair waits or is held, so for the partner a request may still be open. */
function hasStopped(t: Translation, request: Correlation, queue: string, type?: EntryType): boolean {
  const stopped = t.facts.stopped.find('stoppedInLane', laneOf('outbound', request.partner, request.patient));
  return stopped.some((one) => one.queue === queue && one.donor === request.donor && one.type === (type ?? one.type));
}

/**
 * Learns from one statement, and tells every pair for which the donor is live. The statement's own pair is left to the
 * hub on EMDIS, and with `tellsOwn` to the caller. Returns whether newer values have overtaken the statement.
 */
export function learnHubDonor(
  t: Translation,
  directoryRow: DonorRow,
  given: Report,
  { tellsOwn, ...to }: Addressee & { tellsOwn?: boolean },
): boolean {
  const report = { ...given, fields: withHolder(given.fields, to.patient) };
  const after = merge(directoryRow.detail, report).fact.fields;
  const before = directoryRow.detail.fields ?? {};
  const changed = watchedChanges(before, after).length > 0 || before.RSV_PAT !== after.RSV_PAT;
  const isOwn = ({ partner, patient, detail }: Correlation): boolean =>
    partner === t.partner.hubCode && patient === to.patient && !!(tellsOwn || detail.onEmdis);
  // Who is live is asked first, since the change may end a reservation.
  const others = (t.context.archived ? [] : pairsOfDonor(t, directoryRow)).flatMap((request) => {
    const other = isOwn(request) ? undefined : t.alsoFor(request.partner, idsOfRequest(request));
    if (!other || !(isLive(other, request) || hasStopped(other, request, 'wmda'))) return [];
    // The answer that waits will say for whom the donor is reserved.
    if (!to.patient && given.fields.D_STATUS === 'RS' && hasStopped(other, request, 'translate', 'RSV_RES')) return [];
    const mayLag = !request.detail.onEmdis && toldOf(other, donorAt('connect', request)) !== undefined;
    return changed || mayLag ? { other, request } : [];
  });
  const { overtaken } = learnDonor(t, directoryRow, report, { ...to, forAnother: given.fields.D_STATUS === 'OP' });
  for (const { other, request } of others) {
    if (request.detail.onEmdis) donorToEmdis(other, request);
    else tellDonorChanges(other, request, companion('DONOR_CB'));
  }
  return overtaken;
}

/** Sends as text what the partner has not had of a cord unit's screening. One who has had none hears only the change. */
export function tellScreening(t: Translation, request: Correlation, before: Fields = {}): void {
  const subject: Subject = { ...donorAt('connect', request), about: 'screening' };
  const known = toldOf(t, subject) ? knownTo(t, subject) : before;
  const fields = hubDonorOf(t, request).detail.screening?.fields ?? {};
  const changes = entriesOf(fields).filter(([name, value]) => value !== known?.[name]);
  if (changes.length === 0) return;
  const lines = [`EMDIS message CBU_DIFF ${request.refCode}:`, ...changes.map((change) => change.join(': '))];
  const afterDelivery = {
    ...companion('CBU_DIFF'),
    correlationId: request.id,
    tells: [startTelling(t, subject, fields)],
  };
  t.textToPartner(lines.join('\n'), afterDelivery, idsOfRequest(request));
}

/** Keeps a cord unit's screening, and tells it wherever the unit is live on Match-Connect. */
export function learnScreening(t: Translation, id: string, given: Fields): void {
  const directoryRow = t.facts.directoryRow('donor', t.local.hubCode, id);
  if (!directoryRow || namesOf(given).length === 0) return;
  const before = directoryRow.detail.screening;
  const { fact } = merge(before, { fields: given, version: t.version });
  t.facts.putDirectoryRow({ ...directoryRow, detail: { ...directoryRow.detail, screening: fact } });
  for (const request of t.context.archived ? [] : pairsOfDonor(t, directoryRow)) {
    const other = request.referenceMessageId ? t.alsoFor(request.partner, idsOfRequest(request)) : undefined;
    if (other && (isLive(other, request) || hasStopped(other, request, 'wmda')))
      tellScreening(other, request, before?.fields);
  }
}
