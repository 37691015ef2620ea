import type { FieldName } from '../../emdis';
import { coded, integer } from './codecs';
import { date } from './dates';
import { pair, under } from './pairing';

const antibody = coded('antibodyResult');
const result = coded('markerResult');

/** The results of tests for infectious diseases. */
export const MARKER_RESULTS = under('idm', [
  pair('D_ANTI_CMV', 'antiCmvStatus', antibody),
  pair('D_ANTI_CMV_DATE', 'antiCmvDate', date),
  pair('D_CMV_NAT', 'cmvNatStatus', result),
  pair('D_CMV_NAT_DATE', 'cmvNatDate', date),
  pair('D_HBS_AG', 'hepatitisBSurfaceAntigenStatus', result),
  pair('D_ANTI_HBC', 'antiHepatitisBCoreStatus', result),
  pair('D_ANTI_HBS', 'antiHepatitisBSurfaceAntigenStatus', result),
  pair('D_HBV_NAT', 'hepatitisBNatStatus', result),
  pair('D_ANTI_HCV', 'antiHepatitisCStatus', result),
  pair('D_HCV_NAT', 'hepatitisCNatStatus', result),
  pair('D_ANTI_HEV', 'antiHepatitisEStatus', result),
  pair('D_HEV_NAT', 'hepatitisENatStatus', result),
  pair('D_ANTI_HIV_12', 'antiHiv12Status', result),
  pair('D_HIV_1_NAT', 'hiv1NatStatus', result),
  pair('D_HIV_P24', 'hivP24Status', result),
  pair('D_ANTI_HTLV', 'antiHtlvStatus', result),
  pair('D_SYPHILIS', 'syphilisStatus', result),
  pair('D_WNV_NAT', 'westNileVirusNatStatus', result),
  pair('D_ANTI_CHAGAS', 'antiChagasStatus', result),
  pair('D_CHAGAS_NAT', 'chagasNatStatus', result),
  pair('D_EBV', 'antiEbvStatus', antibody),
  pair('D_TOXO', 'antiToxoplasmosisStatus', antibody),
  pair('D_PB19_NAT', 'parvoB19NatStatus', result),
  pair('D_ALT', 'alanineAminotransferaseStatus', integer(0, 999)),
]);

/** The fields that answer each position of MARKER. */
export const FIELDS_OF_MARKER: readonly (readonly FieldName[])[] = [
  ['D_ABO', 'D_RHESUS'],
  ['D_ANTI_CMV', 'D_CMV_NAT'],
  ['D_TOXO'],
  ['D_EBV'],
  ['D_ANTI_HIV_12', 'D_HIV_1_NAT'],
  ['D_HIV_P24'],
  ['D_HBS_AG'],
  ['D_ANTI_HBS'],
  ['D_ANTI_HBC'],
  ['D_ANTI_HCV'],
  ['D_SYPHILIS'],
  ['D_ALT'],
  ['D_ANTI_HTLV'],
];
