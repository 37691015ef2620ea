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
const LONGEST_REFERENCE = 100;
const INSTITUTIONS = [PAYER, LABORATORY];

/** The table is asked directly, since a damaged row is for the translation to report. */
function lookFor(facts: Known['facts'], kind: Kind, owner: string, id: string): void {
  facts.directoryRows.find('directoryRow', kind, owner, id);
}

function prefetchFromHub({ type, fields }: Statement, { partner, donor }: Address, { facts, mappings }: Known): void {
  const lookForId = (kind: Kind, owner: string, id: string | undefined): void => {
    if (id && fitsFml(id, LONGEST_ID)) lookFor(facts, kind, owner, id);
  };
  lookForId('hubPatient', mappings.local.hubCode, fields.P_ID);
  if (type === 'PAT_UPD' || type === 'PAT_STAT') lookForId('search', mappings.local.hubCode, fields.P_ID);
  for (const { field } of INSTITUTIONS) lookForId('hubInstitution', mappings.local.hubCode, fields[field]);
  if (!partner) return;
  lookForId('donor', partner.hubCode, donor);
  lookForId('emdisPatient', partner.hubCode, fields.P_ID);
  if (fields.P_ID && fitsFml(fields.P_ID, LONGEST_ID)) {
    lookFor(facts, 'told', partner.hubCode, toldId({ patient: fields.P_ID }));
    if (HUB_REQUESTS.includes(type)) facts.heldUpdates.find('heldUpdates', fields.P_ID);
  }
  lookForId('emdisInstitution', partner.hubCode, fields.INST_ID);
}

function prefetchFromPartner({ values }: ConnectMessage, address: Address, { facts, mappings }: Known): void {
  const { partner, donor, cites } = address;
  if (!partner) return;
  const owner = partner.hubCode;

  const idAt = (kind: Kind, path: string): string | undefined => {
    const alias = values.get(path.toLowerCase())?.value;
    if (!Number.isSafeInteger(alias) && typeof alias !== 'string') return undefined;
    return facts.directoryRows.find('directoryRowByAlias', kind, owner, String(alias))[0]?.id;
  };
  const patient = idAt('partnerPatient', 'patient.wmdaId');
  if (patient) lookFor(facts, 'told', owner, toldId({ patient }));
  if (patient) lookFor(facts, 'emdisPatient', owner, patient);
  for (const { path } of INSTITUTIONS) {
    const id = idAt('partnerInstitution', `${path}.organisationId`);
    if (id) lookFor(facts, 'told', owner, toldId({ id }));
  }
  if (cites && fitsFml(cites, LONGEST_REFERENCE)) facts.correlation(facts.reference(owner, cites)?.correlationId);
  if (donor) facts.directoryRows.find('directoryRowByAlias', 'donor', mappings.local.hubCode, donor);
}

export function prefetch(source: Source, base: Known): void {
  if (source.kind === 'partner') prefetchFromPartner(source.message, source.address, base);
  if (source.kind === 'hub' && !source.item.fault && !source.address.fault)
    prefetchFromHub(source.item.statement, source.address, base);
}
