import type { DonorType } from '../fields/ids';
import { LOCI } from '../fields/hla';
import type { Situation } from './progress';

/** The sets of loci that WMDA allows, widest first, and the most mismatches for each. */
const ALLOWED = [
  { loci: ['A', 'B', 'C', 'DRB1', 'DQB1'], adult: 2, cbu: 4 },
  { loci: ['A', 'B', 'C', 'DRB1'], adult: 2, cbu: 4 },
  { loci: ['A', 'B', 'DRB1'], adult: 2, cbu: 3 },
] as const;

/** The widest set of loci at which the Patient API has the patient's typing, and the most mismatches to search with. */
export function criteriaOf(
  { patient: { fields }, mappings }: Situation,
  source: DonorType,
): { loci: readonly string[]; limit: number } {
  const { profile, local } = mappings;
  const typed = LOCI.filter((locus) => {
    const stems = 'serology' in locus && profile.patientApiHla !== 'dna' ? [locus.dna, locus.serology] : [locus.dna];
    return stems.some((stem) => fields[`P_${stem}1`] ?? fields[`P_${stem}2`]);
  }).map(({ key }) => key.toUpperCase());
  const row = ALLOWED.find(({ loci }) => loci.every((locus) => typed.includes(locus))) ?? ALLOWED[2];
  return {
    loci: row.loci,
    limit: Math.min(source === 'cbu' ? local.cordMismatches : local.donorMismatches, row[source]),
  };
}
