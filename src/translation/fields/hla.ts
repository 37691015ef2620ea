import type { Json } from '../../common/json';
import type { Fields } from '../../emdis';
import type { Hla, PathsOf } from '../../match-connect/blocks';
import type { Gap } from './carry';
import { exact } from './codecs';
import type { Maybe, Pairing, FieldContext } from './pairing';
import { InvalidValue } from './stops';

/** In the order of RESOLUT: the JSON key, and the stems of the DNA and serology fields. */
export const LOCI = [
  { key: 'a', dna: 'DNA_A', serology: 'A', required: true },
  { key: 'b', dna: 'DNA_B', serology: 'B', required: true },
  { key: 'c', dna: 'DNA_C', serology: 'C' },
  { key: 'drb1', dna: 'DRB1', serology: 'DR', required: true },
  { key: 'drb3', dna: 'DRB3' },
  { key: 'drb4', dna: 'DRB4' },
  { key: 'drb5', dna: 'DRB5' },
  { key: 'dqa1', dna: 'DQA1' },
  { key: 'dqb1', dna: 'DQB1', serology: 'DQ' },
  { key: 'dpa1', dna: 'DPA1' },
  { key: 'dpb1', dna: 'DPB1' },
] as const satisfies readonly { key: string; dna: string; serology?: string; required?: boolean }[];

type Method = 'dna' | 'serology';

type Prefix = 'P_' | 'D_';
type Row = (typeof LOCI)[number];
type Stem = `${Prefix}${Row['dna'] | Extract<Row, { serology: string }>['serology']}`;

function locus(stem: Stem, path: `hla.${Row['key']}.${Method}`): Pairing<`hla.${PathsOf<Hla>}`> {
  return {
    fields: [`${stem}1`, `${stem}2`],
    paths: [`${path}.field1`, `${path}.field2`],
    rule: 'Unchanged. Both values travel, or both go as text',
    toJson: (values) => values,
    toFml: (values, fieldContext) => values.map((value) => (value === undefined ? value : allele(value, fieldContext))),
  };
}

function allele(value: Json, fieldContext: FieldContext): Maybe<string> {
  // As a JSON number, 01.10 or 0201 would have lost digits before it got here.
  if (typeof value !== 'string' && !fieldContext.name.toLowerCase().includes('.serology.'))
    throw new InvalidValue('is not a string');
  // The hub would read it as no value, and the other allele as homozygous.
  if (value === '?') throw new InvalidValue('is a question mark');
  return exact.toFml(value, fieldContext);
}

export function hla(
  prefix: Prefix,
  methods: readonly Method[] = ['dna', 'serology'],
): Pairing<`hla.${PathsOf<Hla>}`>[] {
  return LOCI.flatMap((row) =>
    methods.flatMap((method) => {
      const stem = method === 'dna' ? row.dna : 'serology' in row && row.serology;
      return stem ? locus(`${prefix}${stem}`, `hla.${row.key}.${method}`) : [];
    }),
  );
}

/** Match-Connect takes no patient or donor block without A, B and DRB1. `carried` is what the block has of `fields`. */
export function missingLoci(prefix: Prefix, fields: Fields, carried = fields): Gap[] {
  return LOCI.flatMap((row) => {
    if (!('required' in row)) return [];
    const stems: Stem[] = [`${prefix}${row.dna}`, `${prefix}${row.serology}`];
    const typedIn = (some: Fields): Stem[] => stems.filter((stem) => some[`${stem}1`] ?? some[`${stem}2`]);
    if (typedIn(carried).length > 0) return [];
    const [given] = typedIn(fields);
    if (given === stems[0]) return { name: `${given}1`, cause: 'does not fit Match-Connect' };
    const serology = given ? `and ${given}1 has no place in the block` : `as is ${stems[1]}1`;
    return { name: `${stems[0]}1`, cause: `is missing, ${serology}` };
  });
}

/** The major version of the nomenclature, which is never converted. */
export function nomenclatureOf(fields: Fields): string {
  return /^\d+/.exec(fields.HLA_NOM_VER ?? '3')?.[0] ?? 'unknown';
}

export function wrongNomenclature(fields: Fields, wanted = '3'): Gap[] {
  if (nomenclatureOf(fields) === wanted) return [];
  return [{ name: 'HLA_NOM_VER', cause: `is not ${wanted}, and HLA values are never converted` }];
}
