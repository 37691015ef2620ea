import { row } from '../row';

/** The order is the EMDIS dictionary's. WMDA does not publish the keys and names, so those are assumed. */

export const RESOLUT = [
  row('RESOLUT', 'L----------', 'resolutionRequired.a', 'low'),
  row('RESOLUT', '-M---------', 'resolutionRequired.b', 'medium'),
  row('RESOLUT', '--H--------', 'resolutionRequired.c', 'high'),
  row('RESOLUT', '---L-------', 'resolutionRequired.drb1', 'low'),
  row('RESOLUT', '----M------', 'resolutionRequired.drb3', 'medium'),
  row('RESOLUT', '-----H-----', 'resolutionRequired.drb4', 'high'),
  row('RESOLUT', '------L----', 'resolutionRequired.drb5', 'low'),
  row('RESOLUT', '-------M---', 'resolutionRequired.dqa1', 'medium'),
  row('RESOLUT', '--------H--', 'resolutionRequired.dqb1', 'high'),
  row('RESOLUT', '---------L-', 'resolutionRequired.dpa1', 'low'),
  row('RESOLUT', '----------M', 'resolutionRequired.dpb1', 'medium'),
];

/** MARKER with one bit set, that test's name, and the fields that hold its result. */
export const MARKER_POSITIONS: [bits: string, name: string, results: string[]][] = [
  ['1000000000000', 'bloodGroup', ['D_ABO', 'D_RHESUS']],
  ['0100000000000', 'cmv', ['D_ANTI_CMV', 'D_CMV_NAT']],
  ['0010000000000', 'toxoplasmosis', ['D_TOXO']],
  ['0001000000000', 'ebv', ['D_EBV']],
  ['0000100000000', 'hiv', ['D_ANTI_HIV_12', 'D_HIV_1_NAT']],
  ['0000010000000', 'hivP24', ['D_HIV_P24']],
  ['0000001000000', 'hbsAg', ['D_HBS_AG']],
  ['0000000100000', 'antiHbs', ['D_ANTI_HBS']],
  ['0000000010000', 'antiHbc', ['D_ANTI_HBC']],
  ['0000000001000', 'antiHcv', ['D_ANTI_HCV']],
  ['0000000000100', 'syphilis', ['D_SYPHILIS']],
  ['0000000000010', 'alt', ['D_ALT']],
  ['0000000000001', 'antiHtlv', ['D_ANTI_HTLV']],
];

export const MARKER = MARKER_POSITIONS.map(([bits, name]) => row('MARKER', bits, 'marker', [name]));

/** A cord result has the bits as an integer, which drops the leading zeros. */
export const CORD_MARKER = [
  row('MARKER', '1100000000010', 'marker', 1100000000010),
  row('MARKER', '0111110000111', 'marker', 111110000111),
];

/** With Monday off, the integer loses digits and the remark names the days. */
export const RECEPTION_DAYS: [bits: string, day: string][] = [
  ['0100000', 'Tuesday'],
  ['0010000', 'Wednesday'],
  ['0001000', 'Thursday'],
  ['0000100', 'Friday'],
  ['0000010', 'Saturday'],
  ['0000001', 'Sunday'],
];
