import { loadMappings } from '../../config/load-mappings';
import { startSandbox } from '../../sandbox';
import { Database } from '../../database/database';
import { startEmbeddedPostgres } from '../../database/embedded';
import { Closers } from '../closers';
import { startGateway } from '../gateway';
import { requireFreePort } from '../listening';
import { openLog } from '../log';
import { forgetLastRun } from './database';
import { stageExhibits } from './exhibits';
import { DemoHub } from './hub';
import { invite, play } from './play';
import { demoSettings, MAPPINGS_DIR } from './settings';

const NOTICE = `This is a demo against a sandbox: a stand-in for WMDA on this machine, with made-up answers.
Nothing reaches WMDA or another registry, and each start forgets the last. Use no real patient data.`;

/** The demo's own patient takes this one, which leaves the next, 123456, to the patient in `examples`. */
const FIRST_WMDA_ID = 123_455;

export async function runDemo(stopped: Promise<void>): Promise<void> {
  const closers = new Closers();
  try {
    await start(closers);
    await stopped;
  } finally {
    await closers.close();
  }
}

async function start(closers: Closers): Promise<void> {
  console.log(NOTICE);
  const mappings = loadMappings(MAPPINGS_DIR);
  const sandbox = await startSandbox({ firstWmdaId: FIRST_WMDA_ID });
  closers.add(() => sandbox.close());
  const settings = demoSettings(process.env, sandbox.env(mappings.local.ion));
  await requireFreePort(settings.HOST, settings.PORT);

  const postgres = await startEmbeddedPostgres(settings.BRIDGE_DATA_DIR);
  closers.add(() => postgres.stop());
  const database = new Database(postgres.url);
  await forgetLastRun(database, settings.BRIDGE_SPOOL_DIR).finally(() => database.close());

  const hub = new DemoHub(settings.BRIDGE_SPOOL_DIR);
  // Routine log lines would break up the story, unless they are asked for.
  const log = openLog(process.env.LOG_LEVEL ? settings.LOG_LEVEL : 'warn');
  const gateway = await startGateway({ ...settings, DATABASE_URL: postgres.url }, mappings, log);
  closers.add(() => gateway.stop());

  await play(hub, gateway);
  if (!process.env.LOG_LEVEL) log.level = 'error';
  await stageExhibits(sandbox, mappings.local.ion, hub, gateway);
  // A token of the user's own is a secret, and is not printed.
  invite(hub, gateway.url, process.env.BRIDGE_API_TOKEN?.trim() ? '$BRIDGE_API_TOKEN' : settings.BRIDGE_API_TOKEN);
  log.level = settings.LOG_LEVEL;
}
