import { createHash } from 'node:crypto';
import type { Body } from '../json';
import { LOCI } from '../rules/hla';
import { words } from '../rules/scalars';

export type Source = 'donors' | 'cbus';

/** Common haplotypes, in the order of `LOCI`. Each has one of DRB3, DRB4 and DRB5, so no pair has three. */
const HAPLOTYPES = [
  '01:01 08:01 07:01 03:01 01:01 - - 05:01 02:01 01:03 04:01',
  '03:01 07:02 07:02 15:01 - - 01:01 01:02 06:02 01:03 04:01',
  '02:01 44:02 05:01 04:01 - 01:03 - 03:03 03:01 01:03 04:02',
  '29:02 44:03 16:01 07:01 - 01:01 - 02:01 02:02 02:01 11:01',
  '02:01 40:01 03:04 13:02 03:01 - - 01:02 06:04 01:03 03:01',
  '24:02 35:02 04:01 11:04 02:02 - - 05:05 03:01 01:03 02:01',
].map(words);

/** What a row shows. The other loci are left for a typing request. */
const LISTED_LOCI = words('a b c drb1 dqb1');
const ALL_LOCI = words(LOCI);

/** ISO 7064 MOD 37-2, written as two digits. */
function withCheckDigits(stem: string): string {
  const sum = [...stem].reduce((sum, character) => ((sum + parseInt(character, 36)) * 2) % 37, 0);
  return stem + String((38 - sum) % 37).padStart(2, '0');
}

/** One donor or cord unit. All its values follow from the seed, its registry and its number, so none is stored. */
export class MadeUp {
  constructor(
    readonly source: Source,
    readonly ion: number,
    private readonly number: number,
    private readonly seed: number,
  ) {}

  /** The GRID, or the cord unit's id. */
  get id(): string {
    const digits = String(this.number).padStart(7, '0');
    return this.source === 'donors' ? withCheckDigits(`${this.ion}555000${digits}`) : `${this.ion}CB${digits}`;
  }

  /** Flat, as in the Patient API. A locus that neither haplotype has is NNNN. */
  hla(loci: string[], dice = this.dice()): Record<string, Body> {
    const pair = [0, 1].map((at) => HAPLOTYPES[dice.readUInt8(at) % HAPLOTYPES.length] ?? []);
    const valuesAt = (locus: string): Body => {
      const alleles = pair.map((haplotype) => haplotype[ALL_LOCI.indexOf(locus)]).filter((allele) => allele !== '-');
      return { field1: alleles[0] ?? 'NNNN', field2: alleles[1] ?? null };
    };
    return Object.fromEntries(loci.map((locus) => [locus, valuesAt(locus)]));
  }

  /** The fields that WMDA's donor and CBU tables require, and a few of the others. */
  row(): Body {
    const dice = this.dice();
    const roll = (at: number, sides: number): number => dice.readUInt16BE(2 * at) % sides;
    const pick = (at: number, choices: string): string | undefined => words(choices)[roll(at, words(choices).length)];
    const born = (year: number, years: number): string =>
      new Date(Date.UTC(year, 0, 1 + roll(1, years * 365))).toISOString().slice(0, 10);
    const common = {
      id: this.ion * 10_000_000 + this.number,
      donorRegistryIon: this.ion,
      abbreviation: 'SANDBOX-NOT-MATCHED',
      haplotypeFrequencySetId: null,
      status: 'AV',
      sex: pick(2, 'M F'),
      ethnicity: pick(3, 'CAEU CAER ASSW HISA UK'),
      idm: { antiCmvStatus: 'N' },
      abo: pick(4, 'A A B O O AB'),
      rhesus: pick(5, 'P P P N'),
      isSelected: false,
      resolutionScore: 100,
      resolutionString: 'AAAAA',
      hla: this.hla(LISTED_LOCI, dice),
    };
    if (this.source === 'donors') {
      const ids = { grid: this.id, donorId: `D${this.number}`, donorType: 'D', registry: { ion: this.ion } };
      const body = { dateOfBirth: born(1975, 30), weight: 55 + roll(6, 45), height: 155 + roll(7, 40) };
      const history = { lastContactDate: null, marrowDonationsCount: 0, pbscDonationsCount: 0 };
      return { ...common, ...ids, ...body, ...history, mic: null, ccr5: null };
    }
    const [dateOfBirth, tnc, cd34] = [born(2010, 12), (90 + roll(6, 120)) * 1e7, (20 + roll(7, 60)) * 1e5];
    return {
      ...common,
      ...{ cordId: this.id, donorType: 'C', dateOfBirth, collectionDate: dateOfBirth, viability: 90 + roll(8, 10) },
      ...{ volume: 80 + roll(9, 60), tncCount: tnc, cd34Count: cd34, bankManufacturerIdWmda: null },
      ...{ volumeFrozen: 25, tncFrozenCount: (tnc / 10) * 9, cd34FrozenCount: (cd34 / 10) * 9 },
      ...{ mncFrozenCount: (tnc / 10) * 4, cbbAccreditationStatus: null },
    };
  }

  private dice(): Buffer {
    return createHash('sha256').update(`${this.seed} ${this.source} ${this.ion} ${this.number}`).digest();
  }
}
