import { Failure } from '../../common/failure';
import { loadMappings } from '../../config/load-mappings';
import { readSettings } from '../../config/settings/read-settings';
import { serviceSettings } from '../../config/settings/service';
import { dryRun } from '../../import/dry-run/dry-run';
import { importFiles } from '../../import/import-files';
import { Report } from '../../import/report';
import type { ImportContext } from '../../import/run';
import { withDatabase } from '../with-database';
import { stderrListener, summaryOf } from './show';
import { readinessOf } from './show-readiness';

const { DATABASE_URL, BRIDGE_DATA_DIR, BRIDGE_DATABASE_TIMEOUT_MS, BRIDGE_MAPPINGS_DIR } = serviceSettings;
const SETTINGS = { DATABASE_URL, BRIDGE_DATA_DIR, BRIDGE_DATABASE_TIMEOUT_MS, BRIDGE_MAPPINGS_DIR };

export interface ImportOptions {
  json?: boolean;
  dryRun?: boolean;
}

function contextFor(mappingsDir: string, stopped: Promise<void>): ImportContext {
  const stop = new AbortController();
  void stopped.then(() => stop.abort(new Failure('INTERRUPTED', 'The import was stopped here. Run it again.')));
  return { mappings: loadMappings(mappingsDir), report: new Report(stderrListener()), signal: stop.signal };
}

const asJson = (value: object): string => JSON.stringify(value, undefined, 2);

async function rehearse(paths: string[], { json }: ImportOptions, stopped: Promise<void>): Promise<boolean> {
  const context = contextFor(readSettings({ BRIDGE_MAPPINGS_DIR }, process.env).BRIDGE_MAPPINGS_DIR, stopped);
  const { report } = context;
  const readiness = await dryRun(paths, context);
  console.log(json ? asJson({ readiness, ...report }) : readinessOf(readiness, report));
  return !report.failed && readiness.refused + readiness.held === 0;
}

async function store(paths: string[], { json }: ImportOptions, stopped: Promise<void>): Promise<boolean> {
  const settings = readSettings(SETTINGS, process.env);
  const context = contextFor(settings.BRIDGE_MAPPINGS_DIR, stopped);
  await withDatabase(settings, (database) => importFiles(paths, { ...context, database }));
  console.log(json ? asJson(context.report) : summaryOf(context.report));
  return !context.report.failed;
}

export async function runImport(paths: string[], options: ImportOptions, stopped: Promise<void>): Promise<void> {
  if (!(await (options.dryRun ? rehearse : store)(paths, options, stopped))) process.exitCode = 1;
}
