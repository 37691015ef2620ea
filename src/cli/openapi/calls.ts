import type { JsonObject } from '../../common/json';
import type { Profile } from '../../config/profile';
import { parseJson } from '../../match-connect/json';
import type { Api } from '../../wmda/client/api';
import { PatientClient } from '../../wmda/client/patient-client';
import { SearchClient } from '../../wmda/client/search-client';
import type { CallGroup, Sample } from './conversation';

/** One reply that every client can read, and after which it goes on to its next call. */
const REPLY = Buffer.from(JSON.stringify({ paging: { totalCount: 0 }, wmdaId: 1, searchId: 1 }));

/** What the real clients send to the Patient API and to Search & Match. */
export async function callSamples(profile: Profile, patient: JsonObject = {}): Promise<Sample[]> {
  const samples: Sample[] = [];
  const recorder = (type: CallGroup): Pick<Api, 'call' | 'post'> => {
    const call: Api['call'] = (method, path, body) => {
      samples.push({ type, donor: 'adult', method, path, body: parseJson(String(body as string)) as JsonObject });
      return Promise.resolve({ status: 200, body: REPLY });
    };
    return { call, post: (path, body) => call('POST', path, body) };
  };
  const patients = new PatientClient(recorder('patientApi'), profile);
  for (const wmdaId of [undefined, 1]) await patients.save({ ...patient, wmdaId });
  const reason = Object.values(profile.codes.changeReason ?? {}).find(Boolean);
  for (const status of ['PRE', 'ACT', 'SUS', 'STP'])
    await new SearchClient(recorder('patientApi'), profile).setStatus(1, status, reason);
  const searches = new SearchClient(recorder('searchCalls'), profile);
  for (const source of ['adult', 'cbu'] as const) {
    await searches.start(1, source, { matchEngine: 2, mismatches: 1, loci: ['A', 'B', 'C', 'DRB1', 'DQB1'] });
    await searches.results(1, source, [9992], 0, profile.search.pageSize);
  }
  return samples;
}
