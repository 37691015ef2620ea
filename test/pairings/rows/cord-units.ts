import { row } from '../row';
import { TYPINGS } from './hla';

/** The fields of CBU_FULL that reach a cord block. */
export const CBU_FULL = [
  ...TYPINGS.map(([field, value, path]) => row(`CB_${field}`, value, `hla.${path}`, value)),
  row('CB_COLL_DATE', '20210527', 'dateCollected', '2021-05-27'),
  row('DON_POOL', '9991', 'cbbIon', 9991),
  row('CB_STATUS', 'RE', 'status', 'RS'),
  row('CB_STAT_END_DATE', '20270311', 'statusEndDate', '2027-03-11'),
  row('CB_STAT_REASON', 'MR', 'statusReason', 'MR'),
  row('CB_CMV', 'G', 'idm.antiCmvStatus', 'G'),
  row('CB_CMV_NAT', 'N', 'idm.cmvNatStatus', 'N'),
  row('CB_HBS_AG', 'P', 'idm.hepatitisBSurfaceAntigenStatus', 'P'),
  row('CB_ANTI_HBC', 'N', 'idm.antiHepatitisBCoreStatus', 'N'),
  row('CB_HBV_NAT', 'P', 'idm.hepatitisBNatStatus', 'P'),
  row('CB_ANTI_HCV', 'N', 'idm.antiHepatitisCStatus', 'N'),
  row('CB_HCV_NAT', 'P', 'idm.hepatitisCNatStatus', 'P'),
  row('CB_ANTI_HIV_12', 'N', 'idm.antiHiv12Status', 'N'),
  row('CB_HIV_1_NAT', 'P', 'idm.hiv1NatStatus', 'P'),
  row('CB_HIV_P24', 'N', 'idm.hivP24Status', 'N'),
  row('CB_SYPHILIS', 'P', 'idm.syphilisStatus', 'P'),
  row('CB_EBV', 'M', 'idm.antiEbvStatus', 'M'),
  row('CB_TOXO', 'H', 'idm.antiToxoplasmosisStatus', 'H'),
  row('CB_PB19_NAT', 'N', 'idm.parvoB19NatStatus', 'N'),
  // The dictionary does not say which test these three mean, so the method is assumed.
  row('CB_HTLV', 'P', 'idm.antiHtlvStatus', 'P'),
  row('CB_WNV', 'N', 'idm.westNileVirusNatStatus', 'N'),
  row('CB_CHAGAS', 'P', 'idm.antiChagasStatus', 'P'),
];
