import type { Mappings } from '../../config/mapping';
import { partnerByCode } from '../../config/partners';
import type { Statement } from '../../emdis';
import { type Source, unreadable } from '../sources/source';
import { observe } from './observe';

/** A statement that the old ECS received. The hub gets its file as it is, so the statement is only learnt from. */
export function emdisSource(statement: Statement, mappings: Mappings, folder?: string, modifiedAt?: number): Source {
  const partner = partnerByCode(mappings, folder);
  if (!partner) return unreadable('PARTNER_UNKNOWN', 'The partner in whose folder it came has no mapping file');
  const { P_ID: patient, D_ID, CB_ID, REF_CODE: refCode } = statement.fields;
  return {
    address: { type: statement.type, partner, patient, donor: D_ID ?? CB_ID, refCode },
    origin: { from: 'ecs', at: modifiedAt },
    translate(setting) {
      const outcome = observe(statement, 'partner', { ...setting, partner });
      return { ...outcome, account: { notes: ['It came on EMDIS', ...(outcome.account?.notes ?? [])] } };
    },
  };
}
