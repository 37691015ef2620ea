import { entriesOf, type Fields, namesOf } from '../../emdis';
import { companion } from '../core/delivery';
import type { Outbound } from '../core/outbound';
import type { Translation } from '../core/translation';
import { checkAddress, hubInstitutionOf, PAYER } from '../directory/institutions';
import { isNamedOnEmdis } from '../directory/on-emdis';
import { idsOfRequest } from '../directory/requests';
import { addressAt, knows, setTold, startTelling, toldOf } from '../directory/told';
import { everything, merge, sameFields } from '../facts/merge';
import { byId, type Correlation } from '../facts/records';
import { connectIdOf, digestOfFields, isGenerated } from '../fields/ids';
import { dataOf } from '../fields/patient-table';
import { addressToEmdis } from '../parties/catch-up-on-emdis';

/** NEW_ADD from the hub. Match-Connect has no message for an address, so a change goes as text about each request. */

/** Where blood or marrow goes concerns each request. A payer is named once. */
function concerned(t: Translation, id: string): Correlation[] {
  const open = t.facts.correlations
    .find('openByAddress', t.partner.hubCode, id)
    .filter(({ detail }) => !detail.onEmdis)
    .sort(byId);
  const shipsThere = ({ detail }: Correlation): boolean =>
    Object.entries(detail.addresses ?? {}).some(([field, named]) => named === id && field !== PAYER.field);
  return open.some(shipsThere) ? open.filter(shipsThere) : open.slice(-1);
}

/**
 * `before` is what a partner has from its requests, if it has had no text about the address. With `request`, only
 * that one has had an old address.
 */
export function tellAddress(t: Translation, id: string, before?: Fields, request?: Correlation): void {
  const fields = hubInstitutionOf(t, id)?.detail.fields ?? {};
  const [subject, values] = [addressAt('connect', id), { digest: digestOfFields(fields) }];
  if (toldOf(t, subject) ? knows(t, subject, values) : sameFields(before ?? fields, fields)) return;
  const requests = request ? [request] : concerned(t, id);
  if (requests.length === 0) return setTold(t, subject, { delivered: values });
  const afterDelivery = { ...companion('NEW_ADD'), tells: [startTelling(t, subject, values)] };
  const lines = entriesOf(fields).map(([name, value]) => `${name}: ${value}`);
  for (const request of requests) {
    const named = namesOf(request.detail.addresses ?? {}).filter((field) => request.detail.addresses?.[field] === id);
    const heading = `The address of ${named.join(' and ')} in request ${request.refCode} has changed. It is now:`;
    t.textToPartner(
      [heading, ...lines].join('\n'),
      { ...afterDelivery, correlationId: request.id },
      idsOfRequest(request),
    );
  }
}

/** Lays a NEW_ADD over the directory, and tells each partner that has an open request which names the address. */
export function learnHubInstitution(t: Outbound): void {
  const [kind, owner, id] = ['hubInstitution', t.local.hubCode, t.need('INST_ID')] as const;
  const known = hubInstitutionOf(t, id)?.detail;
  const length = t.rules('sampleRequest').of(`${PAYER.path}.organisationId`).length;
  const { fact } = merge(known, { fields: dataOf(t.statement.fields), version: t.version, replaces: everything });
  const organisationId = known?.organisationId ?? connectIdOf(id, length, t.local);
  if (isGenerated(organisationId, id, t.local))
    t.additions.changed.push({ field: 'INST_ID', how: 'does not fit organisationId, which was generated' });
  t.facts.putDirectoryRow({ kind, owner, id, detail: { ...fact, organisationId } });
  for (const { hubCode } of known && !t.context.archived ? t.context.mappings.partners : []) {
    const other = t.alsoFor(hubCode) as Translation;
    tellAddress(other, id, known?.fields);
    if (!t.context.withoutEcs && isNamedOnEmdis(other, id)) addressToEmdis(other, id);
  }
}

export function institutionFromHub(t: Outbound): void {
  checkAddress(t);
  learnHubInstitution(t);
}
