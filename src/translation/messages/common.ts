import type { Json } from '../../common/json';
import { coded, scalar, yesNo } from '../fields/codecs';
import { dateTime } from '../fields/dates';
import { changed, type Codec, type FieldContext, pair, type Pairing, REQUIRED } from '../fields/pairing';

/** Pairings that several messages share. */

export const URGENT = pair('URGENT', 'isUrgent', yesNo, { decisive: true, absent: () => 'N' });
export const EXPIRY = pair('EXPI_DATE', 'expirationDate', dateTime, { decisive: true });
export const REQUEST_TYPE = pair('REQ_TYPE', 'requestType', coded('requestType'), REQUIRED);

function majorVersion(value: Json, fieldContext: FieldContext): string {
  const text = scalar(value);
  const [major = text] = /^\d(?=\.)/.exec(text) ?? [];
  if (major === text) return text;
  changed(fieldContext, 'became its major version, said in text');
  fieldContext.additions.text.push(`${fieldContext.name}: ${text}`);
  return major;
}

const version: Codec = {
  rule: 'The major version, and 3 where absent. Values are never converted',
  toJson: majorVersion,
  toFml: majorVersion,
};

export const NOMENCLATURE: Pairing<'hlaNomenclatureVersion'> = {
  ...pair('HLA_NOM_VER', 'hlaNomenclatureVersion', version, { absent: () => '3' }),
  toFml: ([value = '3'], fieldContext) => [version.toFml(value, fieldContext)],
};
