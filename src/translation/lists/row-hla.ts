import type { Json } from '../../common/json';
import type { Profile } from '../../config/profile';
import type { Path } from '../../match-connect/messages';
import type { Value } from '../../match-connect/read-message';
import { asText } from '../fields/field-account';
import { LOCI } from '../fields/hla';
import type { Additions } from '../fields/pairing';

/** A row's HLA may be flat, as in `hla.a.field1`, and then does not say its method. */

type Values = Map<string, Value<Json>>;
type Method = 'dna' | 'serology';

export const isHla = (path: string): boolean => /^donor\.hla(\.|$)/i.test(path);

const PLACES = LOCI.map((locus) => {
  const paths = (method: string): string[] =>
    ['field1', 'field2'].map((field) => `donor.hla.${locus.key}.${method}${field}`);
  const [flat, dna, serology] = [paths(''), paths('dna.'), paths('serology.')];
  return { key: locus.key, hasSerology: 'serology' in locus, flat, dna, serology };
});

/** An antigen is a bare number, and has a leading zero only among four digits. Two digits can be either. */
function methodOf(typing: string[]): Method | undefined {
  if (typing.some((value) => !/^([1-9]\d{0,2}|\d{4})$/.test(value))) return 'dna';
  return typing.some((value) => value.length !== 2) ? 'serology' : undefined;
}

/** A locus that is given twice with different values goes as text, since half of one would read as homozygous. */
function setAside(values: Values, path: string, additions: Additions): void {
  const locus = path.toLowerCase().split('.').slice(0, 3).join('.');
  for (const key of values.keys()) if (`${key}.`.startsWith(`${locus}.`)) values.delete(key);
  additions.text.push(`${locus.replace('donor.', '')} is given twice with different values, and is left out.`);
  additions.changed.push({ field: locus, how: 'left out, said in text' });
}

/** Gives each flat locus its method. One that contradicts a nested one stays flat, and so goes as text. */
export function nestHla(values: Values, ambiguous: readonly string[], profile: Profile, additions: Additions): void {
  for (const path of ambiguous) setAside(values, path, additions);
  for (const place of PLACES) {
    for (const path of [...place.flat, ...place.dna]) {
      const found = values.get(path);
      if (found && Number.isSafeInteger(found.value)) values.set(path, { ...found, value: asText(found.value) });
    }
    const flat = place.flat.map((path) => values.get(path)?.value);
    const typing = flat.flatMap((value) => (value === undefined ? [] : asText(value)));
    if (typing.length === 0) continue;
    const evident = place.hasSerology ? methodOf(typing) : 'dna';
    const method = evident ?? profile.search.flatHla;
    const nested = place[method].map((path) => values.get(path)?.value);
    if (nested.some((value) => value !== undefined) && nested.some((value, at) => value !== flat[at])) continue;
    if (!evident)
      additions.changed.push({
        field: `donor.hla.${place.key}`,
        how: `names no method, and was taken for ${method} by the profile`,
      });
    place.flat.forEach((path, at) => {
      const [name, value] = [place[method][at] as Path, flat[at]];
      if (value !== undefined) values.set(name, { name, value }).delete(path);
    });
  }
}
