import { coded, scalar, yesNo } from '../fields/codecs';
import { dateTime } from '../fields/dates';
import { type Codec, pair, type Pairing, REQUIRED } from '../fields/pairing';

/** Pairings that several messages share. */

export const URGENT = pair('URGENT', 'isUrgent', yesNo, { decisive: true, absent: () => 'N' });
export const EXPIRY = pair('EXPI_DATE', 'expirationDate', dateTime, { decisive: true });
export const REQUEST_TYPE = pair('REQ_TYPE', 'requestType', coded('requestType'), REQUIRED);

const version: Codec = { rule: '3 where absent. Values are never converted', toJson: (value) => value, toFml: scalar };

export const NOMENCLATURE: Pairing<'hlaNomenclatureVersion'> = {
  ...pair('HLA_NOM_VER', 'hlaNomenclatureVersion', version, { absent: () => '3' }),
  toFml: ([value = '3'], fieldContext) => [version.toFml(value, fieldContext)],
};
