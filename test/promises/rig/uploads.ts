import type { Env } from '../../support/program';
import type { Wmda } from '../../support/wmda';
import { wmdaKey } from '../../upload/keys';
import type { Pair } from './ids';

/** WMDA's Data Manager, as the receiver of DIFF files. */
export async function dataManager(wmda: Wmda) {
  const key = await wmdaKey();
  const env: Env = { ...wmda.uploadEnv(), WMDA_UPLOAD_PUBLIC_KEY_FILE: key.file(), BRIDGE_UPLOAD_INTERVAL_MS: '100' };

  /** Each record of that donor which has been uploaded, oldest first. */
  async function recordsOf({ D_GRID }: Pair): Promise<string[]> {
    const files = await Promise.all(wmda.uploads.map(({ content }) => key.open(content)));
    const records = files.flatMap((xml) => xml.match(/<DONOR>.*?<\/DONOR>/gs) ?? []);
    return records.filter((record) => record.includes(D_GRID));
  }

  return { env, recordsOf };
}

export type DataManager = Awaited<ReturnType<typeof dataManager>>;
