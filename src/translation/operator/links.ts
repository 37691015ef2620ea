import type { Mappings } from '../../config/mapping';
import { type Outcome, outcomeOf } from '../core/outcome';
import { type TranslationContext, Translation } from '../core/translation';
import type { Facts } from '../facts/facts';
import type { Correlation } from '../facts/records';
import { type DonorIds, ionsOf, ownerOf } from '../fields/ids';
import { Refusal } from '../fields/stops';
import { adoptId } from '../parties/withdraw';

/** Identities that an operator vouches for. A refusal is returned, because a pass that lacked facts is run again. */

export interface DonorLink extends DonorIds {
  /** The hub code of the donor's registry. */
  owner?: string;
  replace?: boolean;
}

/** The registry that is named, or else the one that the ids point to, if they agree. */
export function ownerOfLink({ id, type, connectId, owner }: DonorLink, mappings: Mappings): string | Refusal {
  const registries = [mappings.local, ...mappings.partners];
  const byIon = registries.find((one) => type === 'adult' && ionsOf(one).includes(Number(connectId.slice(0, 4))));
  const [found, another] = new Set((owner ? [owner] : [ownerOf(id, mappings), byIon?.hubCode]).filter(Boolean));
  if (!found || another) return new Refusal('OWNER_UNCLEAR', 'The two ids do not point to one registry: give owner');
  if (registries.some(({ hubCode }) => hubCode === found)) return found;
  return new Refusal('PARTNER_UNKNOWN', 'owner is neither the local hub nor a partner with a mapping file');
}

/** Returns the D_IDs whose earlier links it replaced. */
export function linkDonorIds(facts: Facts, owner: string, link: DonorLink): string[] | Refusal {
  const { id, type, connectId: alias } = link;
  const known = facts.directoryRow('donor', owner, id);
  const holder = facts.directoryRowByAlias('donor', owner, alias);
  if (holder?.id === id && holder.detail.type === type) return [];
  const contradicted = [holder, known?.alias ? known : undefined].flatMap((directoryRow) => directoryRow ?? []);
  if (contradicted.length > 0 && !link.replace) {
    const what = holder ? 'D_ID for this GRID' : 'GRID for this D_ID';
    return new Refusal('DONOR_CONTRADICTION', `The directory has another ${what}. If that is wrong, give replace`);
  }
  // Details that were stored under a wrong link may be another person's.
  for (const directoryRow of contradicted)
    facts.putDirectoryRow({ ...directoryRow, alias: undefined, detail: { type: directoryRow.detail.type } });
  facts.putDirectoryRow({ kind: 'donor', owner, id, alias, detail: { ...(!known?.alias && known?.detail), type } });
  return contradicted.map((directoryRow) => directoryRow.id);
}

export function whyNotLink(facts: Facts, request: Correlation, id: string, replace: boolean): Refusal | undefined {
  const refuse = (cause: string): Refusal => new Refusal('LINK_REFUSED', cause);
  if (request.detail.onEmdis) return refuse('The request began on EMDIS');
  if (request.requester !== 'hub') return refuse("A partner's request has the id under which it came");
  if (request.state === 'denied') return refuse('The request was denied or discarded');
  const [taken] = facts.references.find('reference', id);
  if (taken && (taken.correlationId !== request.id || taken.detail.role !== 'request')) {
    return refuse('That referenceMessageId names another message');
  }
  const certain = request.referenceMessageId && (!request.inDoubt || request.detail.adopted);
  if (!certain || request.referenceMessageId === id || replace) return undefined;
  const why = request.inDoubt ? 'which an answer or an operator has since confirmed' : 'which is not in doubt';
  return refuse(`The request has another referenceMessageId, ${why}. If that is wrong, give replace`);
}

export function linkReference(request: Correlation, id: string, context: TranslationContext): Outcome {
  const t = new Translation(context);
  adoptId(t, request, id, request.inDoubt);
  return outcomeOf(t);
}
