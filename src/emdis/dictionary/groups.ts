/** Runs of fields that the dictionary repeats under several prefixes. */

const each = (prefix: string, names: string): string => names.replace(/\S+/g, (name) => prefix + name);
const pairs = (prefix: string, loci: string): string =>
  loci.replace(/\S+/g, (locus) => `${prefix}${locus}1 ${prefix}${locus}2`);

const CLASS_I = 'A B C';
const CLASS_II_SEROLOGY = 'DR DQ';
const CLASS_II_DNA = 'DRB1 DRB3 DRB4 DRB5 DQA1 DQB1 DPA1 DPB1';
const KIR_GENES = '2DL1 2DL2 2DL3 2DL4 2DL5A 2DL5B 2DP1 2DS1 2DS2 2DS3 2DS4 2DS5 3DL1 3DL2 3DL3 3DP1 3DS1';

export const hlaSerology = (prefix: string): string => pairs(prefix, `${CLASS_I} ${CLASS_II_SEROLOGY}`);
export const hlaDna = (prefix: string): string => pairs(prefix, `${each('DNA_', CLASS_I)} ${CLASS_II_DNA}`);
export const hla = (prefix: string): string =>
  pairs(prefix, `${CLASS_I} ${each('DNA_', CLASS_I)} ${CLASS_II_SEROLOGY} ${CLASS_II_DNA}`);

export const kirGenes = (prefix: string): string => each(`${prefix}KIR`, KIR_GENES);
export const kir = (prefix: string): string => `${prefix}KIR_GL ${kirGenes(prefix)}`;

export const TEXT_LINES = Array.from({ length: 20 }, (_, index) => `TXT_LINE${index + 1}`).join(' ');

/** The names in a list that spaces and line breaks part. */
export type Words<List extends string, Found = never> = List extends `${infer First} ${infer Rest}`
  ? Words<Rest, Found | Words<First>>
  : Exclude<Found | (List extends `${infer Word}\n` ? Word : List), ''>;

type Locus = Words<typeof CLASS_I | typeof CLASS_II_SEROLOGY | typeof CLASS_II_DNA> | `DNA_${Words<typeof CLASS_I>}`;
export type HlaField<Prefix extends string> = `${Prefix}${Locus}${1 | 2}`;
export type KirField<Prefix extends string> = `${Prefix}KIR${Words<typeof KIR_GENES>}`;
type Digit = 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
export type TextLine = `TXT_LINE${Digit | `1${Digit}` | 10 | 20}`;
