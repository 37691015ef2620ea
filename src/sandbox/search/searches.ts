import { z } from 'zod';
import type { Body } from '../json';
import type { Settings } from '../options';
import type { Patient, PatientEvent, Patients } from '../patients';
import { checked, invalid, Refusal } from '../refusal';
import { count, wmdaId } from '../rules/scalars';
import type { Source } from './made-up';
import type { Pool, Ranking } from './pool';
import { pageOf, resultsQuery } from './results';

const SOURCES = { DR: 'donors', CB: 'cbus' } as const;

const request = z.strictObject({
  wmdaId,
  matchEngine: z.literal([2, 3]),
  searchType: z.enum(['DR', 'CB']),
  overallMismatches: count.default(0),
  lociToBeConsidered: z.array(z.string()).default(['A', 'B', 'C', 'DRB1', 'DQB1']),
});
type Asked = z.output<typeof request>;

/** The sets of loci that a search may have, in the order of the alphabet, and the most mismatches for each. */
const MOST_MISMATCHES: Partial<Record<string, Record<Asked['searchType'], number>>> = {
  'A B C DQB1 DRB1': { DR: 2, CB: 4 },
  'A B C DRB1': { DR: 2, CB: 4 },
  'A B DRB1': { DR: 2, CB: 3 },
};
const TOO_MANY_RESULTS = 40_000;

const lociOf = ({ lociToBeConsidered }: Asked): string => lociToBeConsidered.toSorted().join(' ');

export interface Search extends Asked {
  searchId: number;
  /** By the sandbox's clock. It runs until then. */
  endsAt: number;
  fails: boolean;
  /** Its patient was stopped or erased, so WMDA no longer knows its id. */
  deleted: boolean;
}

/** Search & Match's searches. Like WMDA, it does nothing against a second search for the same patient. */
export class Searches {
  readonly all: Search[] = [];
  private readonly results = new Map<Search, Ranking>();
  private readonly byPatient = new Map<number, Search[]>();

  constructor(
    private readonly settings: Settings,
    private readonly patients: Patients,
    private readonly pool: Pool,
  ) {
    patients.onEvent = (patient, event) => this.follow(patient, event);
  }

  start(ion: number, given: unknown): Body {
    const asked = checked(request, given);
    this.checkRules(this.patients.find(ion, asked.wmdaId), asked);
    this.patients.beginSearch(ion, asked.wmdaId);
    const search = { searchId: this.all.length + 1, ...asked, endsAt: this.end(), fails: false, deleted: false };
    this.all.push(search);
    this.byPatient.set(asked.wmdaId, [...(this.byPatient.get(asked.wmdaId) ?? []), search]);
    this.update(search);
    return { searchId: search.searchId };
  }

  fail(searchId: number): void {
    const search = this.all[searchId - 1];
    if (!search) throw new Refusal(404, `The sandbox has no search ${searchId}.`);
    search.fails = true;
  }

  describe(ion: number, searchId: number): Body {
    return this.summary(this.find(ion, searchId));
  }

  ofPatient(ion: number, id: number): Body[] {
    this.patients.find(ion, id);
    return (this.byPatient.get(id) ?? []).map((search) => this.summary(search));
  }

  page(ion: number, source: Source, given: unknown): Body {
    const query = checked(resultsQuery, given);
    const search = this.find(ion, query.searchId);
    if (SOURCES[search.searchType] !== source) throw invalid(`searchId: is a search of type ${search.searchType}`);
    const status = this.statusOf(search);
    if (status !== 'Completed') throw new Refusal(409, `The search has no results: its status is ${status}.`);
    if (this.patients.view(ion, search.wmdaId).status === 'ACT') this.update(search);
    return pageOf(this.results.get(search) ?? [], query, this.settings.pool.hla);
  }

  private checkRules({ wmdaId, body }: Patient, asked: Asked): void {
    const { searchType, overallMismatches, lociToBeConsidered } = asked;
    const most = MOST_MISMATCHES[lociOf(asked)]?.[searchType];
    if (most === undefined) throw invalid('lociToBeConsidered: is not one of the three sets of loci');
    const hla = body.hla as Partial<Record<string, Body | null>>;
    const untyped = lociToBeConsidered.find((locus) => !Object.values(hla[locus.toLowerCase()] ?? {}).some(Boolean));
    if (untyped) throw invalid(`lociToBeConsidered: the patient is not typed at ${untyped}`);
    if (overallMismatches > most) throw invalid(`overallMismatches: is more than ${most} for these loci`);
    const allows = (before: Search): boolean =>
      before.searchType === searchType &&
      before.overallMismatches === overallMismatches - 1 &&
      lociOf(before) === lociOf(asked) &&
      this.statusOf(before) === 'Completed' &&
      (this.results.get(before)?.length ?? 0) < TOO_MANY_RESULTS;
    if (overallMismatches > 0 && !this.byPatient.get(wmdaId)?.some(allows))
      throw invalid(`overallMismatches: no search with one fewer has finished with under ${TOO_MANY_RESULTS} results`);
  }

  private follow({ wmdaId }: Patient, event: PatientEvent): void {
    for (const search of this.byPatient.get(wmdaId) ?? []) {
      if (event === 'stopped') {
        search.deleted = true;
        this.results.delete(search);
      } else this.update(search);
      if (event === 'retyped') search.endsAt = this.end();
    }
    if (event === 'stopped') this.byPatient.delete(wmdaId);
  }

  private find(ion: number, searchId: number): Search {
    const search = this.all[searchId - 1];
    // In this order: looking at the patient may find that its time has run out, which deletes the search.
    if (search && this.patients.owns(ion, search.wmdaId) && !search.deleted) return search;
    throw new Refusal(404, `Registry ${ion} has no search ${searchId}.`);
  }

  private update(search: Search): void {
    this.results.set(search, this.pool.ranking(SOURCES[search.searchType]));
  }

  private end(): number {
    return this.settings.now() + this.settings.searchMs;
  }

  private statusOf({ endsAt, fails }: Search): string {
    if (this.settings.now() < endsAt) return 'Running';
    return fails ? 'Failed' : 'Completed';
  }

  private summary(search: Search): Body {
    const { endsAt, fails, deleted, ...asked } = search;
    return { ...asked, status: this.statusOf(search) };
  }
}
