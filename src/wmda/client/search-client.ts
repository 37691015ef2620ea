import { z } from 'zod';
import type { Json, JsonObject } from '../../common/json';
import type { Profile } from '../../config/profile';
import { stringifyJson } from '../../match-connect/json';
import {
  patientSearches,
  renamed,
  type ResultPage,
  resultPage,
  searchStatus,
  startedSearch,
} from '../../match-connect/search';
import type { Api } from './api';
import type { Call, Reply } from './http';
import { readReply } from './reply';

type Source = 'adult' | 'cbu';
type SearchId = string | number;

const same = (a: string | undefined, b: string): boolean => a?.toLowerCase() === b.toLowerCase();
const filled = (path: string, id: SearchId): string => path.replace(/\{\w+\}/, encodeURIComponent(id));

/** Searches, their results and a patient's status. Every method throws a `WmdaFault` when it fails. */
export class SearchClient {
  private readonly search: Profile['search'];
  private readonly written: Map<string, string>;
  private readonly usual: Map<string, string>;

  constructor(
    private readonly api: Api,
    private readonly profile: Profile,
  ) {
    this.search = profile.search;
    const names = Object.entries(this.search.names);
    this.written = new Map(names.map(([usual, written]) => [usual.toLowerCase(), written]));
    this.usual = new Map(names.map(([usual, written]) => [written.toLowerCase(), usual]));
  }

  async start(wmdaId: number, source: Source, matchEngine: number, overallMismatches: number): Promise<SearchId> {
    const body = { wmdaId, matchEngine, searchType: this.search[source].type, overallMismatches };
    return (await this.read(startedSearch, 'POST', this.search.start, body)).searchId;
  }

  /** The patient's searches of one source that have not failed. */
  async existing(wmdaId: number, source: Source): Promise<SearchId[]> {
    const found = await this.read(patientSearches, 'GET', filled(this.search.ofPatient, wmdaId));
    return found.flatMap((one) =>
      one && same(one.searchType, this.search[source].type) && this.stateOf(one.status) !== 'failed'
        ? one.searchId
        : [],
    );
  }

  async state(id: SearchId): Promise<'running' | 'completed' | 'failed'> {
    return this.stateOf((await this.read(searchStatus, 'GET', filled(this.search.status, id))).status);
  }

  results(searchId: SearchId, source: Source, ions: number[], offset: number, limit: number): Promise<ResultPage> {
    const body = { searchId, pagination: { offset, limit }, filters: { donorRegistryIon: ions } };
    return this.read(resultPage, 'POST', this.search[source].results, body);
  }

  async setStatus(wmdaId: number, newStatus: string, changeReason?: string): Promise<void> {
    await this.call('PUT', this.profile.paths.patientStatus, { wmdaId, newStatus, changeReason });
  }

  private stateOf(status: string | undefined): 'running' | 'completed' | 'failed' {
    return (
      (['completed', 'failed'] as const).find((end) => this.search[end].some((word) => same(status, word))) ?? 'running'
    );
  }

  private call(method: Call['method'], path: string, body?: JsonObject): Promise<Reply> {
    return this.api.call(method, path, body && stringifyJson(renamed(body, this.written)));
  }

  private async read<T>(schema: z.ZodType<T>, method: Call['method'], path: string, body?: JsonObject): Promise<T> {
    const spelled = z.preprocess((json) => renamed(json as Json, this.usual), schema);
    return readReply(spelled, await this.call(method, path, body), path);
  }
}
