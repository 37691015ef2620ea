import type { Body } from '../json';
import { type Pool, rowOf } from '../search/pool';
import { nested } from '../search/results';
import { BASIC_HLA, BLOOD_GROUP, hlaOf } from './made-up';

/** What the partner knows of the donor or cord unit that it is asked about. */
export interface Subject {
  dateOfBirth: unknown;
  dateCollected: unknown;
  sex: unknown;
  status: unknown;
  bloodGroup: Body;
  idm?: Body;
  hla: Body;
  /** What a lab would find at these loci. */
  type(loci: string[]): Body;
}

const STRANGER: Subject = {
  dateOfBirth: '1994-03-17',
  dateCollected: '2018-06-04',
  sex: 'M',
  status: 'AV',
  bloodGroup: BLOOD_GROUP,
  hla: BASIC_HLA,
  type: hlaOf,
};

const SHARING_TWO_VALUES = ['drb3', 'drb4', 'drb5'];

/** A donor of the pool is as its row says. */
export function subjectOf(pool: Pool, ion: number, id = ''): Subject {
  const entry = pool.find(id);
  if (entry?.madeUp.ion !== ion) return STRANGER;
  const { dateOfBirth, collectionDate: dateCollected, sex, status, abo, rhesus, idm, hla } = rowOf(entry);
  const listed = hla as Record<string, Body | null>;

  function type(loci: string[]): Body {
    const found = Object.entries(entry?.madeUp.hla(loci) ?? {}).map(
      ([at, values]) => [at, listed[at] ?? values] as const,
    );
    // An NNNN beside two alleles would be a third value across these loci, which is a soft fail.
    const crowded = loci.filter((locus) => SHARING_TWO_VALUES.includes(locus)).length > 1;
    return nested(Object.fromEntries(found.filter(([, values]) => !(crowded && values.field1 === 'NNNN'))));
  }

  const known = { idm: (idm ?? {}) as Body, hla: nested(listed) };
  return { dateOfBirth, dateCollected, sex, status, bloodGroup: { abo, rhesus }, ...known, type };
}
