import { inside, row } from '../row';

/** The `idm` block of donors, cord units and results. Only the three antibody tests know G, M, B, H and O. */
export const IDM = inside('idm', [
  row('D_ANTI_CMV', 'G', 'antiCmvStatus', 'G'),
  row('D_ANTI_CMV_DATE', '20260304', 'antiCmvDate', '2026-03-04'),
  row('D_CMV_NAT', 'N', 'cmvNatStatus', 'N'),
  row('D_CMV_NAT_DATE', '20260506', 'cmvNatDate', '2026-05-06'),
  row('D_HBS_AG', 'P', 'hepatitisBSurfaceAntigenStatus', 'P'),
  row('D_ANTI_HBC', 'N', 'antiHepatitisBCoreStatus', 'N'),
  row('D_ANTI_HBS', 'Q', 'antiHepatitisBSurfaceAntigenStatus', 'Q'),
  row('D_HBV_NAT', 'P', 'hepatitisBNatStatus', 'P'),
  row('D_ANTI_HCV', 'N', 'antiHepatitisCStatus', 'N'),
  row('D_HCV_NAT', 'Q', 'hepatitisCNatStatus', 'Q'),
  row('D_ANTI_HEV', 'P', 'antiHepatitisEStatus', 'P'),
  row('D_HEV_NAT', 'N', 'hepatitisENatStatus', 'N'),
  row('D_ANTI_HIV_12', 'Q', 'antiHiv12Status', 'Q'),
  row('D_HIV_1_NAT', 'P', 'hiv1NatStatus', 'P'),
  row('D_HIV_P24', 'N', 'hivP24Status', 'N'),
  row('D_ANTI_HTLV', 'Q', 'antiHtlvStatus', 'Q'),
  row('D_SYPHILIS', 'P', 'syphilisStatus', 'P'),
  row('D_WNV_NAT', 'N', 'westNileVirusNatStatus', 'N'),
  row('D_ANTI_CHAGAS', 'Q', 'antiChagasStatus', 'Q'),
  row('D_CHAGAS_NAT', 'P', 'chagasNatStatus', 'P'),
  row('D_EBV', 'M', 'antiEbvStatus', 'M'),
  row('D_TOXO', 'H', 'antiToxoplasmosisStatus', 'H'),
  row('D_PB19_NAT', 'N', 'parvoB19NatStatus', 'N'),
  row('D_ALT', '34', 'alanineAminotransferaseStatus', 34),
]);
