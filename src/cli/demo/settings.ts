import { randomBytes } from 'node:crypto';
import { join, resolve } from 'node:path';
import { type Environment, loadSettings, type Settings } from '../../config/settings';

export const PACKAGE_ROOT = resolve(__dirname, '../../..');
export const MAPPINGS_DIR = join(PACKAGE_ROOT, 'mappings');

/** The demo reads no other variable, so a shell that is set up for production cannot lead it to WMDA or real data. */
const HONOURED = ['HOST', 'PORT', 'LOG_LEVEL', 'BRIDGE_SPOOL_DIR', 'BRIDGE_DATA_DIR', 'BRIDGE_API_TOKEN'];

export type DemoSettings = Settings & { BRIDGE_SPOOL_DIR: string; BRIDGE_API_TOKEN: string };

export function demoSettings(env: Environment, sandbox: Environment): DemoSettings {
  const settings = loadSettings({
    ...Object.fromEntries(HONOURED.map((variable) => [variable, env[variable]])),
    ...sandbox,
    BRIDGE_MAPPINGS_DIR: MAPPINGS_DIR,
    BRIDGE_POLL_MS: '200',
    BRIDGE_WAIT_MS: '30000',
  });
  // Apart from the data of `serve`, because the demo empties its own at every start.
  const home = resolve(settings.BRIDGE_DATA_DIR, 'demo');
  return {
    ...settings,
    BRIDGE_DATA_DIR: home,
    BRIDGE_SPOOL_DIR: resolve(settings.BRIDGE_SPOOL_DIR ?? join(home, 'spool')),
    BRIDGE_API_TOKEN: settings.BRIDGE_API_TOKEN ?? randomBytes(18).toString('hex'),
  };
}
