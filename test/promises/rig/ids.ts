import { gridOf } from '../../inventory/filled';

/** XA is the registry whose gateway is tested. */
export const IONS = { XA: 9991, XB: 9992, XC: 9993, NO: 9994 };
export const PARTNERS = ['XB', 'XC', 'NO'] as const;
export type PartnerCode = (typeof PARTNERS)[number];

export type Pair = { P_ID: string; D_ID: string; D_GRID: string };

/** A patient of the hub's and a partner's donor. Tests that share a gateway each take numbers of their own. */
export function hubsPatient(patient: number, donor = patient, partner: PartnerCode = 'XB'): Pair {
  return { P_ID: `XAP${patient}`, D_ID: `${partner}${donor}`, D_GRID: gridOf(donor, IONS[partner]) };
}

/** A patient of XB's and a donor of the hub's, whose D_ID follows from the GRID by `strip-zeros`. */
export function hubsDonor(patient: number, donor = patient): Pair {
  return { P_ID: `XBP${patient}`, D_ID: `XA${donor}`, D_GRID: gridOf(donor, IONS.XA) };
}

/** The wmdaId of a partner's patient. */
export const wmdaIdOf = ({ P_ID }: Pair) => 700_000 + Number(P_ID.slice(3));

export const hoursAgo = (hours: number) => new Date(Date.now() - hours * 3_600_000);
