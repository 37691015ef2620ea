import type { Json } from '../../common/json';
import { scalar } from './codecs';
import { changed, type Codec, type FieldContext } from './pairing';
import { InvalidValue } from './stops';

const LETTERS = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
let codesByName: Map<string | undefined, string> | undefined;

/** A withdrawn code such as DD has the name of today's country, and must not be chosen for it. */
function englishNames(): Map<string | undefined, string> {
  const names = new Intl.DisplayNames('en', { type: 'region', fallback: 'none' });
  const codes = LETTERS.flatMap((first) => LETTERS.map((second) => first + second));
  const current = codes.filter((code) => new Intl.Locale(`und-${code}`).region === code);
  return new Map(current.map((code) => [names.of(code)?.toLowerCase(), code]));
}

function readCountry(value: Json, fieldContext: FieldContext): string {
  const text = scalar(value);
  if (/^[a-z]{2}$/i.test(text)) return text.toUpperCase();
  const code = (codesByName ??= englishNames()).get(text.toLowerCase().replace(/^the /, ''));
  if (!code) throw new InvalidValue('is not a country code of two letters');
  changed(fieldContext, 'became its ISO code');
  return code;
}

export const country: Codec = {
  rule: "Two capital letters. A country's English name becomes its code",
  toJson: readCountry,
  toFml: readCountry,
};
