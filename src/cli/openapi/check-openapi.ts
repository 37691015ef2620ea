import type { JsonObject } from '../../common/json';
import type { Mappings } from '../../config/mapping';
import { CONNECT_TYPES, type ConnectType, type Profile } from '../../config/profile';
import { Comparison } from './comparison';
import type { Sample } from './conversation';
import { jsonSchema, objectAt, readDocument, requestContent } from './document';
import { Findings } from './findings';
import {
  bare,
  checkPaths,
  type Endpoints,
  endpointsOf,
  messageUses,
  patientUses,
  searchUses,
  uploadUses,
  type Use,
} from './paths';
import { checkPatientReplies, checkSearchReplies, checkUploadForm } from './replies';
import { isCall } from './rules';
import { codeTablesOf, samplesOf, valuesOf } from './samples';

interface WmdaApi {
  name: string;
  /** A path by which its document is known, whatever the profile says. */
  sign: RegExp;
  uses(profile: Profile, described: readonly string[]): Use[];
  sends(type: Sample['type']): boolean;
  more(document: JsonObject, endpoints: Endpoints, profile: Profile, samples: Sample[]): string[];
}

/** An operator sends these. No statement becomes one, so only their paths are checked. */
const WITHOUT_STATEMENT: ConnectType[] = ['cordReport', 'documents'];

function unsampled(samples: Sample[], { messages }: Profile): string[] {
  return CONNECT_TYPES.filter((type) => messages[type].send && !WITHOUT_STATEMENT.includes(type))
    .filter((type) => samples.every((sample) => sample.type !== type))
    .map((type) => `${type}: The profile lets no fully filled sample through. Look at its absent, lengths and codes.`);
}

const MATCH_CONNECT: WmdaApi = {
  name: 'Match-Connect',
  sign: /Retrieve$|availableMessages/i,
  uses: messageUses,
  sends: (type) => !isCall(type),
  more: (_document, _endpoints, profile, samples) => unsampled(samples, profile),
};

export const APIS: WmdaApi[] = [
  MATCH_CONNECT,
  {
    name: 'the Patient API',
    sign: /\/patients?(\/|$)/i,
    uses: patientUses,
    sends: (type) => type === 'patientApi',
    more: checkPatientReplies,
  },
  {
    name: 'searches',
    sign: /\/search(es)?(\/|$)/i,
    uses: searchUses,
    sends: (type) => type === 'searchCalls',
    more: checkSearchReplies,
  },
  { name: 'the upload', sign: /\/(files?|upload)(\/|$)/i, uses: uploadUses, sends: () => false, more: checkUploadForm },
];

function compare(
  document: JsonObject,
  endpoints: Endpoints,
  profile: Profile,
  samples: Sample[],
  tables: Map<string, string>,
): string[] {
  const findings = new Findings(profile);
  const written = new Map<string, Set<string>>();
  const keyOf = ({ type, donor, path }: Sample): string => `${type} ${isCall(type) ? path : donor}`;
  for (const sample of samples) {
    const paths = Object.keys(valuesOf(sample, profile));
    written.set(keyOf(sample), new Set([...(written.get(keyOf(sample)) ?? []), ...paths]));
    for (const path of paths) findings.carries(sample.type, path);
  }
  for (const sample of samples) {
    const operation = endpoints.get(bare(sample.path))?.[sample.method?.toLowerCase() ?? 'post'];
    if (!operation) continue;
    const schema = jsonSchema(requestContent(document, operation));
    const mismatches = schema
      ? new Comparison(document, profile, tables, sample, written.get(keyOf(sample)) ?? new Set()).against(schema)
      : [{ path: '', problem: `of ${sample.path} has no JSON schema in the document`, remedy: 'Check it by hand.' }];
    for (const mismatch of mismatches) findings.add(sample.type, mismatch);
  }
  return findings.lines();
}

/** Compares the profile with one of WMDA's OpenAPI documents. Each finding is one line, with the setting that mends it. */
export async function checkOpenApi(
  file: string,
  { profile, profiles }: Mappings,
): Promise<{ apis: string[]; findings: string[] }> {
  const document = await readDocument(file);
  const described = Object.keys(objectAt(document, 'paths'));
  const found = APIS.filter(({ sign }) => described.some((path) => sign.test(path)));
  const apis = found.length > 0 ? found : [MATCH_CONNECT];
  const [samples, tables] = [await samplesOf({ profile, profiles }), await codeTablesOf(profile)];
  const lines = apis.flatMap((api) => {
    const uses = api.uses(profile, described);
    const [endpoints, own] = [endpointsOf(document, uses), samples.filter(({ type }) => api.sends(type))];
    return [
      ...checkPaths(endpoints, uses),
      ...api.more(document, endpoints, profile, own),
      ...compare(document, endpoints, profile, own, tables),
    ];
  });
  return { apis: apis.map(({ name }) => name), findings: lines.map((line) => line.replace(/\p{Cc}+/gu, ' ')) };
}
