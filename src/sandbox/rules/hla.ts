import { z } from 'zod';
import { block, each, words } from './scalars';

interface Values {
  field1?: string | null;
  field2?: string | null;
}
type Locus = { dna?: Values | null; serology?: Values | null };
export type Hla = Record<string, Locus | null | undefined>;

export interface Remark {
  remarkType: string;
  description: string;
}

export const LOCI = 'a b c drb1 drb3 drb4 drb5 dqa1 dqb1 dpa1 dpb1';
export const REQUIRED_LOCI = 'a b drb1';
const METHODS = ['dna', 'serology'] as const;

function given(values: Values | null | undefined): number {
  return Number(Boolean(values?.field1?.trim())) + Number(Boolean(values?.field2?.trim()));
}

function typed(locus: unknown): boolean {
  return METHODS.some((method) => given((locus as Locus)[method]) > 0);
}

// A wrong type must not reach `given`.
const onlyIfSound = { when: ({ issues }: z.core.ParsePayload): boolean => issues.length === 0 };
const values = block({}, each('field1 field2', z.string()));
const dna = block({}, { dna: values });
const either = block({}, { dna: values, serology: values });
const DNA_ONLY = each('drb3 drb4 drb5 dqa1 dpa1 dpb1', dna);

/** Of a patient or donor block. */
export const fullHla = block(
  each(REQUIRED_LOCI, either.refine(typed, { error: 'has neither dna nor serology', ...onlyIfSound })),
  { ...each('c dqb1', either), ...DNA_ONLY },
);
export const v1DonorHla = block(each(REQUIRED_LOCI, dna.refine(typed, { error: 'has no dna', ...onlyIfSound })), {
  ...each('c dqb1', dna),
  ...DNA_ONLY,
});
export const typingResultHla = block(
  {},
  { ...each(LOCI, dna), ...each('mica micb', block({}, { gls: z.union([z.string(), values]) })) },
);
export const sampleResultHla = block({}, { ...each('a b c drb1 dqb1', either), ...DNA_ONLY });
/** Of the Patient API. */
export const flatHla = block({}, each(LOCI, values));

const SHARING_TWO_VALUES = words('drb3 drb4 drb5');

/** The soft fails: the message is delivered, with these remarks. */
export function hlaRemarks(place: string, hla: Hla | null | undefined): Remark[] {
  if (!hla) return [];
  const faults: string[] = [];
  for (const [name, locus] of Object.entries(hla)) {
    for (const method of METHODS) {
      const pair = locus?.[method];
      if (given(pair) > 0 && !pair?.field1?.trim()) faults.push(`${place}.${name}.${method} has field2 without field1`);
    }
  }
  if (SHARING_TWO_VALUES.reduce((sum, name) => sum + given(hla[name]?.dna), 0) > 2) {
    faults.push(`${place} has more than two values across drb3, drb4 and drb5`);
  }
  return faults.map((description) => ({ remarkType: 'InvalidHLA', description }));
}
