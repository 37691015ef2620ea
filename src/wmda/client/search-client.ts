import type { z } from 'zod';
import type { JsonObject } from '../../common/json';
import type { Profile } from '../../config/profile';
import { CallSpelling } from '../../match-connect/calls';
import { patientSearches, type ResultPage, resultPage, searchStatus, startedSearch } from '../../match-connect/search';
import type { Api } from './api';
import type { Call } from './http';
import { readReply } from './reply';

type Source = 'adult' | 'cbu';
type SearchId = string | number;

interface Criteria {
  matchEngine: number;
  mismatches: number;
  loci: readonly string[];
}

const same = (a: string | undefined, b: string): boolean => a?.toLowerCase() === b.toLowerCase();
const filled = (path: string, id: SearchId): string => path.replace(/\{\w+\}/, encodeURIComponent(id));

/** Searches, their results and a patient's status. Every method throws a `WmdaFault` when it fails. */
export class SearchClient {
  private readonly search: Profile['search'];
  private readonly calls: CallSpelling;
  private readonly patientCalls: CallSpelling;

  constructor(
    private readonly api: Pick<Api, 'call'>,
    private readonly profile: Profile,
  ) {
    this.search = profile.search;
    this.calls = new CallSpelling(profile, 'searchCalls', this.search.names);
    this.patientCalls = new CallSpelling(profile, 'patientApi', this.search.names);
  }

  async start(wmdaId: number, source: Source, { matchEngine, mismatches, loci }: Criteria): Promise<SearchId> {
    const lociToBeConsidered = loci.map((locus) => this.search.loci[locus] ?? locus);
    const searchType = this.search[source].type;
    const body = { wmdaId, matchEngine, searchType, overallMismatches: mismatches, lociToBeConsidered };
    return (await this.read(startedSearch, 'POST', this.search.start, body)).searchId;
  }

  /** The patient's searches of one source and with these mismatches that have not failed. */
  async existing(wmdaId: number, source: Source, mismatches: number): Promise<SearchId[]> {
    const found = await this.read(patientSearches, 'GET', filled(this.search.ofPatient, wmdaId));
    return found
      .filter((one) => one !== undefined)
      .filter((one) => same(one.searchType, this.search[source].type) && this.stateOf(one.status) !== 'failed')
      .filter(({ overallMismatches = mismatches }) => overallMismatches === mismatches)
      .map(({ searchId }) => searchId);
  }

  async state(id: SearchId): Promise<'running' | 'completed' | 'failed'> {
    return this.stateOf((await this.read(searchStatus, 'GET', filled(this.search.status, id))).status);
  }

  /** Without `ions`, the results of all registries. */
  results(
    searchId: SearchId,
    source: Source,
    ions: number[] | undefined,
    offset: number,
    limit: number,
  ): Promise<ResultPage> {
    const body = { searchId, pagination: { offset, limit }, filters: ions && { donorRegistryIon: ions } };
    return this.read(resultPage, 'POST', this.search[source].results, body);
  }

  async setStatus(wmdaId: number, newStatus: string, changeReason?: string): Promise<void> {
    await this.api.call(
      'PUT',
      this.profile.paths.patientStatus,
      this.patientCalls.write({ wmdaId, newStatus, changeReason }),
    );
  }

  private stateOf(status: string | undefined): 'running' | 'completed' | 'failed' {
    return (
      (['completed', 'failed'] as const).find((end) => this.search[end].some((word) => same(status, word))) ?? 'running'
    );
  }

  private async read<T>(schema: z.ZodType<T>, method: Call['method'], path: string, body?: JsonObject): Promise<T> {
    return readReply(
      this.calls.reading(schema),
      await this.api.call(method, path, body && this.calls.write(body)),
      path,
    );
  }
}
