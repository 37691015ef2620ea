import { setFlagsFromString } from 'node:v8';
import type { Command } from 'commander';
import { stopRequested } from '../stop-signal';

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('run the gateway, as the settings and the mapping files say')
    .action(() => serve(stopRequested()));
}

async function serve(stopped: Promise<void>): Promise<void> {
  // V8 would let the heap grow to four times what is in use before it collects.
  setFlagsFromString('--heap-growing-percent=50');
  const { loadSettings } = await import('../../config/settings/index.js');
  const { loadMappings } = await import('../../config/load-mappings.js');
  const { unknownSettings } = await import('../environment.js');
  const unknown = unknownSettings();
  const settings = loadSettings(process.env, unknown);
  const mappings = loadMappings(settings.BRIDGE_MAPPINGS_DIR);

  const { openLog } = await import('../log.js');
  const { startGateway } = await import('../gateway.js');
  const log = openLog(settings.LOG_LEVEL);
  for (const { key: variable, remedy } of unknown) log.warn({ variable, remedy }, 'unknown variable, which is ignored');
  const gateway = await startGateway(settings, mappings, log);
  await stopped;
  await gateway.stop();
}
