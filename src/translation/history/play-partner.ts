import type { Statement } from '../../emdis';
import type { Correlation } from '../facts/records';
import { observe } from '../legacy/observe';
import type { TranslationContext } from '../core/translation';
import { requestsInReach } from './learn';

/** Far above the ids that a rehearsal gives the hub's patients. */
const FIRST_WMDA_ID = 500_000_000;

const onEmdis = (request: Correlation, flag?: boolean): Correlation => ({
  ...request,
  detail: { ...request.detail, onEmdis: flag },
});

/** Gives a partner's request the ids that it would have had on Match-Connect. */
function withMadeUpIds(request: Correlation, { facts }: TranslationContext): Correlation {
  const { id, partner: owner, patient } = request;
  const wmdaId = facts.directoryRow('partnerPatient', owner, patient)?.detail.wmdaId ?? FIRST_WMDA_ID + Number(id);
  facts.putDirectoryRow({ kind: 'partnerPatient', owner, id: patient, alias: String(wmdaId), detail: { wmdaId } });
  const referenceMessageId = `00000000-0000-4000-9000-${id.padStart(12, '0')}`;
  return { ...request, referenceMessageId, detail: { ...request.detail, wmdaId } };
}

/** For a rehearsal: leaves the facts as if the partner had sent this statement's counterpart over Match-Connect. */
export function playPartner(statement: Statement, context: TranslationContext): void {
  const { facts, entry } = context;
  facts.correlations.takeChanges();
  facts.directoryRows.takeChanges();
  const mark = facts.mark();
  for (const request of requestsInReach(statement, context)) facts.correlations.put(onEmdis(request, true));
  observe(statement, 'partner', { ...context, archived: true });
  const requests = facts.correlations.changes();
  const donors = facts.directoryRows.changes().filter(({ kind }) => kind === 'donor');
  // All else that was learnt would keep later messages on EMDIS.
  facts.rollBack(mark);
  for (const donor of donors) facts.putDirectoryRow(donor);
  for (const request of requests)
    facts.correlations.put(onEmdis(request.id === entry.id ? withMadeUpIds(request, context) : request));
}

/** A partner on Match-Connect would have named the donor by GRID. Says whether the archive has given one by now. */
export function supplyGrid(
  request: Correlation,
  { fields }: Statement,
  { facts, mappings }: Pick<TranslationContext, 'facts' | 'mappings'>,
): boolean {
  if (request.detail.connectDonorId) return true;
  const connectDonorId = facts.directoryRow('donor', mappings.local.hubCode, request.donor)?.alias ?? fields.D_GRID;
  if (connectDonorId) facts.correlations.put({ ...request, detail: { ...request.detail, connectDonorId } });
  return connectDonorId !== undefined;
}
