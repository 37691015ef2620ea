import { Failure } from '../../common/failure';
import { loadMappings } from '../../config/load-mappings';
import { readSettings } from '../../config/settings/read-settings';
import { serviceSettings } from '../../config/settings/service';
import { importFiles } from '../../relay/import/import-files';
import { Report } from '../../relay/import/report';
import { withDatabase } from '../with-database';
import { stderrListener, summaryOf } from './show';

const { DATABASE_URL, BRIDGE_DATA_DIR, BRIDGE_DATABASE_TIMEOUT_MS, BRIDGE_MAPPINGS_DIR } = serviceSettings;
const SETTINGS = { DATABASE_URL, BRIDGE_DATA_DIR, BRIDGE_DATABASE_TIMEOUT_MS, BRIDGE_MAPPINGS_DIR };

export async function runImport(paths: string[], json: boolean, stopped: Promise<void>): Promise<void> {
  const settings = readSettings(SETTINGS, process.env);
  const mappings = loadMappings(settings.BRIDGE_MAPPINGS_DIR);
  const stop = new AbortController();
  void stopped.then(() => stop.abort(new Failure('INTERRUPTED', 'The import was stopped here. Run it again.')));
  const report = new Report(stderrListener());
  await withDatabase(settings, (database) => importFiles(paths, { database, mappings, report, signal: stop.signal }));
  console.log(json ? JSON.stringify(report, undefined, 2) : summaryOf(report));
  if (report.failed) process.exitCode = 1;
}
