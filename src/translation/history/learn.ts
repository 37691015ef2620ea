import type { Statement } from '../../emdis';
import type { Correlation, Listing, Reference, Side } from '../facts/records';
import { observe } from '../legacy/observe';
import type { Scene } from '../translation';

/** What one archived statement has changed. */
export interface Lesson {
  listings: Listing[];
  requests: Correlation[];
  references: Reference[];
  /** Why not all of it was learnt. */
  fault?: { code: string; cause: string };
}

/** Match lists make up most of an archive, and an answer to one need not find its way back. */
const LISTED = ['DONOR_CB', 'ALM_RES', 'PHEN_LIST', 'MATCH_SUM', 'CBU_FULL', 'CBU_DIFF'];

/** The requests that a statement could change. */
export function requestsInReach(
  { type, fields }: Statement,
  { facts, partner }: Pick<Scene, 'facts' | 'partner'>,
): Correlation[] {
  const { REF_CODE, P_ID } = fields;
  if (P_ID && (type === 'PAT_STAT' || type === 'DONOR_CB'))
    return facts.correlations.find('onEmdis', partner.hubCode, P_ID);
  const named = REF_CODE ? facts.correlations.find('byRefCode', partner.hubCode, REF_CODE) : [];
  return named.filter(({ patient }) => (P_ID ?? patient) === patient);
}

/** History changes no request that the gateway has seen itself, and reopens none. */
function allowed(changed: Correlation, before: Correlation | undefined): Correlation {
  if (!before) return { ...changed, detail: { ...changed.detail, imported: true } };
  if (!before.detail.imported) return before;
  return before.state === 'open' ? changed : { ...changed, state: before.state };
}

/** Observes a statement of the past. The changes are taken out of the facts, for the caller to store. */
export function learnFromHistory(statement: Statement, from: Side, scene: Scene): Lesson {
  const { facts } = scene;
  const before = new Map(requestsInReach(statement, scene).map((request) => [request.id, request]));
  const { code, cause = '', account } = observe(statement, from, scene);
  for (const request of facts.correlations.changes()) facts.correlations.put(allowed(request, before.get(request.id)));
  const unlearnt = account?.notes?.find((note) => note.startsWith('Not all of it'));
  const references = facts.references.takeChanges();
  return {
    listings: facts.listings.takeChanges(),
    requests: facts.correlations.takeChanges().filter((request) => request !== before.get(request.id)),
    // The hub's reply goes to the latest message that fits, and any live one is later.
    references: LISTED.includes(statement.type) ? [] : references.map((one) => ({ ...one, entryId: '0' })),
    fault: code ? { code, cause } : unlearnt ? { code: 'NOT_LEARNT', cause: unlearnt } : undefined,
  };
}
