import { entriesOf, type FieldName, type Fields, namesOf } from '../../emdis';
import { companion, type Sequel } from '../core/delivery';
import type { Translation } from '../core/translation';
import { type Addressee, knownAfter, learnDonor, pairsOfDonor, storedDonor } from '../directory/donor-facts';
import type { DonorListing } from '../directory/donor-ids';
import { topicOf } from '../directory/requests';
import { isLive } from '../directory/reservations';
import { donorAt, knownTo, startTelling } from '../directory/told';
import { merge, type Report } from '../facts/merge';
import type { Correlation } from '../facts/records';
import { watchedChanges, withHolder } from '../fields/donor-table';
import { donorToEmdis } from './catch-up-on-emdis';

/** What the hub says about its own donors, on either network, and who hears of it. */

export function reportChange(
  t: Translation,
  { id, detail }: DonorListing,
  patient: string | undefined,
  fields: Fields,
): void {
  const said = fields.D_STATUS === 'RE' ? { ...fields, D_STATUS: 'RS' } : fields;
  t.donorChanges.push({ donor: id, type: detail.type, patient, fields: said, version: t.version });
}

/** Sends as text the status, HLA and markers that the partner has not had. Returns their names. */
export function tellDonorChanges(t: Translation, request: Correlation, sequel: Sequel): FieldName[] {
  const [subject, fields] = [donorAt('connect', request), storedDonor(t, request)];
  const known = knownTo(t, subject);
  const changes = watchedChanges(known ?? {}, fields);
  if (changes.length === 0 || !request.referenceMessageId) return [];
  const lines = changes.map((name) => `${name}: ${fields[name] ?? '(no value)'}`);
  if (fields.HLA_NOM_VER) lines.push(`HLA_NOM_VER: ${fields.HLA_NOM_VER}`);
  const text = [`EMDIS message DONOR_CB ${request.refCode}:`, ...lines].join('\n');
  const tells = [startTelling(t, subject, knownAfter(known, fields))];
  t.textToPartner(text, { ...sequel, correlationId: request.id, tells }, topicOf(request));
  return changes;
}

/**
 * Learns from one statement, and tells every pair for which the donor is live. The statement's own pair is left to the
 * hub on EMDIS, and with `tellsOwn` to the caller. Returns whether newer values have overtaken the statement.
 */
export function learnHubDonor(
  t: Translation,
  listing: DonorListing,
  given: Report,
  { tellsOwn, ...to }: Addressee & { tellsOwn?: boolean },
): boolean {
  const report = { ...given, fields: withHolder(given.fields, to.patient) };
  const after = merge(listing.detail, report).fact.fields;
  const before = listing.detail.fields ?? {};
  const changed = watchedChanges(before, after).length > 0 || before.RSV_PAT !== after.RSV_PAT;
  const isOwn = ({ partner, patient, detail }: Correlation): boolean =>
    partner === t.partner.hubCode && patient === to.patient && !!(tellsOwn || detail.onEmdis);
  // Who is live is asked first, since the change may end a reservation.
  const others = (changed && !t.scene.archived ? pairsOfDonor(t, listing) : []).flatMap((request) => {
    const other = isOwn(request) ? undefined : t.alsoFor(request.partner, topicOf(request));
    return other && isLive(other, request) ? { other, request } : [];
  });
  const { overtaken } = learnDonor(t, listing, report, { ...to, forAnother: given.fields.D_STATUS === 'OP' });
  for (const { other, request } of others) {
    if (request.detail.onEmdis) donorToEmdis(other, request);
    else tellDonorChanges(other, request, companion('DONOR_CB'));
  }
  return overtaken;
}

/** Keeps a cord unit's screening, and sends what has changed as text wherever the unit is live on Match-Connect. */
export function learnScreening(t: Translation, id: string, given: Fields): void {
  const listing = t.facts.listing('donor', t.local.hubCode, id);
  if (!listing || namesOf(given).length === 0) return;
  const before = listing.detail.screening;
  const { fact } = merge(before, { fields: given, version: t.version });
  t.facts.list({ ...listing, detail: { ...listing.detail, screening: fact } });
  const changes = entriesOf(fact.fields).filter(([name, value]) => value !== before?.fields[name]);
  for (const request of changes.length > 0 && !t.scene.archived ? pairsOfDonor(t, listing) : []) {
    const other = request.referenceMessageId ? t.alsoFor(request.partner, topicOf(request)) : undefined;
    if (!other || !isLive(other, request)) continue;
    const lines = [`EMDIS message CBU_DIFF ${request.refCode}:`, ...changes.map((change) => change.join(': '))];
    other.textToPartner(lines.join('\n'), { ...companion('CBU_DIFF'), correlationId: request.id });
  }
}
