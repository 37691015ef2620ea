import type { Fields } from '../../emdis';
import type { Correlation, DonorType } from '../facts/records';
import type { Translation } from '../translation';
import { DONOR_FIELDS, only } from './donor-table';

/** What a message says about one of the hub's donors, for the DIFF upload. Whether it is news is settled there. */
export interface ReportedChange {
  /** D_ID. */
  donor: string;
  type: DonorType;
  patient: string;
  fields: Fields;
}

/** `said` is a result's fields, with any that it implies. */
export function reportResultChange(t: Translation, { donor, patient, detail }: Correlation, said: Fields): void {
  const isAboutDonor = (name: string): boolean => DONOR_FIELDS.has(name) || name === 'CB_CT_SMPL_TYPE';
  if (!Object.keys(said).some(isAboutDonor)) return;
  const fields = only(said, (name) => isAboutDonor(name) || name === 'HLA_NOM_VER');
  t.donorChanges.push({ donor, type: detail.donorType, patient, fields });
}
