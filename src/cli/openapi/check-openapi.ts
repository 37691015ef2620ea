import type { Mappings } from '../../config/mapping';
import { CONNECT_TYPES, type ConnectType, type Profile } from '../../config/profile';
import { Comparison } from './comparison';
import type { Sample } from './conversation';
import { readDocument, requestSchema } from './document';
import { Findings } from './findings';
import { checkPaths, endpointsOf } from './paths';
import { codeTablesOf, samplesOf, valuesOf } from './samples';

/** An operator sends these. No statement becomes one, so only their paths are checked. */
const WITHOUT_STATEMENT: ConnectType[] = ['cordReport', 'documents'];

function unsampled(samples: Sample[], { messages }: Profile): string[] {
  return CONNECT_TYPES.filter((type) => messages[type].send && !WITHOUT_STATEMENT.includes(type))
    .filter((type) => samples.every((sample) => sample.type !== type))
    .map((type) => `${type}: The profile lets no fully filled sample through. Look at its absent, lengths and codes.`);
}

/** Compares the profile with WMDA's OpenAPI document. Each finding is one line, with the setting that mends it. */
export async function checkOpenApi(file: string, { profile, profiles }: Mappings): Promise<string[]> {
  const document = await readDocument(file);
  const endpoints = endpointsOf(document, profile);
  const samples = samplesOf({ profile, profiles });
  const tables = codeTablesOf(profile);
  const findings = new Findings(profile);
  const written = new Map<string, Set<string>>();
  for (const sample of samples) {
    const key = `${sample.type} ${sample.donor}`;
    const paths = Object.keys(valuesOf(sample, profile));
    written.set(key, new Set([...(written.get(key) ?? []), ...paths]));
    for (const path of paths) findings.carries(sample.type, path);
  }
  for (const sample of samples) {
    const item = endpoints.get(sample.path);
    if (!item?.post) continue;
    const schema = requestSchema(document, item);
    const paths = written.get(`${sample.type} ${sample.donor}`) ?? new Set<string>();
    const mismatches = schema
      ? new Comparison(document, profile, tables, sample, paths).against(schema)
      : [{ path: '', problem: `of ${sample.path} has no JSON schema in the document`, remedy: 'Check it by hand.' }];
    for (const mismatch of mismatches) findings.add(sample.type, mismatch);
  }
  const lines = [...checkPaths(endpoints, profile), ...unsampled(samples, profile), ...findings.lines()];
  return lines.map((line) => line.replace(/\p{Cc}+/gu, ' '));
}
