import type { Statement } from '../../emdis';
import type { ConnectMessage } from '../../match-connect/read-message';
import type { TranslationContext } from '../core/translation';
import { LABORATORY, PAYER } from '../directory/institutions';
import { toldId } from '../directory/told';
import type { Kind } from '../facts/records';
import { HUB_REQUESTS } from '../facts/request-kinds';
import { fitsFml } from '../fields/ids';
import type { Address } from './addressing';
import type { Source } from './source';

/**
 * Looks for the directory rows that a message is likely to find, so that a batch can load them before it translates.
 * This only saves time: a translation still asks for all that it needs.
 */

type Known = Pick<TranslationContext, 'facts' | 'mappings'>;

const LONGEST_ID = 17;
const INSTITUTIONS = [PAYER, LABORATORY];

function prefetchFromHub({ type, fields }: Statement, { partner, donor }: Address, { facts, mappings }: Known): void {
  const lookFor = (kind: Kind, owner: string, id: string | undefined): void => {
    if (id && fitsFml(id, LONGEST_ID)) facts.directoryRow(kind, owner, id);
  };
  lookFor('hubPatient', mappings.local.hubCode, fields.P_ID);
  if (type === 'PAT_UPD' || type === 'PAT_STAT') lookFor('search', mappings.local.hubCode, fields.P_ID);
  for (const { field } of INSTITUTIONS) lookFor('hubInstitution', mappings.local.hubCode, fields[field]);
  if (!partner) return;
  lookFor('donor', partner.hubCode, donor);
  lookFor('emdisPatient', partner.hubCode, fields.P_ID);
  if (fields.P_ID && fitsFml(fields.P_ID, LONGEST_ID)) {
    facts.directoryRow('told', partner.hubCode, toldId({ patient: fields.P_ID }));
    if (HUB_REQUESTS.includes(type)) facts.heldUpdates.find('heldUpdates', fields.P_ID);
  }
  lookFor('emdisInstitution', partner.hubCode, fields.INST_ID);
}

function prefetchFromPartner({ values }: ConnectMessage, address: Address, { facts, mappings }: Known): void {
  const { partner, donor } = address;
  if (!partner) return;
  const lookFor = (kind: Kind, path: string): void => {
    const alias = values.get(path.toLowerCase())?.value;
    if (Number.isSafeInteger(alias) || typeof alias === 'string') {
      facts.directoryRowByAlias(kind, partner.hubCode, String(alias));
    }
  };
  lookFor('partnerPatient', 'patient.wmdaId');
  for (const { path } of INSTITUTIONS) lookFor('partnerInstitution', `${path}.organisationId`);
  if (donor) facts.directoryRowByAlias('donor', mappings.local.hubCode, donor);
}

export function prefetch(source: Source, base: Known): void {
  if (source.kind === 'partner') prefetchFromPartner(source.message, source.address, base);
  if (source.kind === 'hub' && !source.item.fault && !source.address.fault)
    prefetchFromHub(source.item.statement, source.address, base);
}
