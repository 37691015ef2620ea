import type { ErrorCode } from '../../common/codes';
import type { Statement } from '../../emdis';
import type { TranslationContext } from '../core/translation';
import type { Correlation, Side } from '../facts/records';
import { ARCHIVE, type Version } from '../facts/version';
import { observe } from '../legacy/observe';

/** When an archived statement travelled, in milliseconds, and the evidence for that. */
export interface Moment {
  at: number;
  by: 'stated' | 'modified' | 'statements';
  /** It was not before this day. Unlike an mtime, this survives a copy. */
  day: number;
}

/** An mtime may be that of a copy. It orders the archive, but must not make it look newer than anything else. */
export function versionOfArchived({ by, at, day }: Moment, id: string, now: Date): Version {
  return { at: Math.min(by === 'stated' ? at : day, now.getTime()), from: ARCHIVE, place: at, id: Number(id) };
}

/** The requests that a statement could change. */
export function requestsInReach(
  { type, fields }: Statement,
  { facts, partner }: Pick<TranslationContext, 'facts' | 'partner'>,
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

/** Observes a statement of the past. Gives why not all of it was learnt, if so. */
export function learnFromHistory(
  statement: Statement,
  from: Side,
  context: TranslationContext,
): { code: ErrorCode; cause: string } | undefined {
  const { facts, entry } = context;
  const before = new Map(requestsInReach(statement, context).map((request) => [request.id, request]));
  const { code, cause = '', unlearnt } = observe(statement, from, { ...context, archived: true });
  for (const request of [entry.id, ...before.keys()].flatMap((id) => facts.correlations.held(id) ?? [])) {
    if (request !== before.get(request.id)) facts.correlations.put(allowed(request, before.get(request.id)));
  }
  return code ? { code, cause } : unlearnt ? { code: 'NOT_LEARNT', cause: unlearnt } : undefined;
}
