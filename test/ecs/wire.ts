import { loadMappings } from '../../src/config/load-mappings';
import { readSettings } from '../../src/config/settings';
import { ecsSettings } from '../../src/config/settings/ecs';
import { type EcsNode, loadEcsNodes } from '../../src/ecs-mail/mail';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../support/cleanup';

type Keys = Record<string, string | number | boolean>;

/** The nodes of the hub XA, loaded as the start loads them. `partners` has each one's `ecs` keys. */
export async function nodesWith(
  env: Record<string, string | undefined>,
  partners: Record<string, Keys>,
): Promise<EcsNode[]> {
  const folder = tempFolder();
  mkdirSync(join(folder, 'partners'));
  writeFileSync(join(folder, 'local.yaml'), 'hubCode: XA\nion: 9991');
  for (const [at, [hubCode, ecs]] of Object.entries(partners).entries()) {
    const file = join(folder, 'partners', `${hubCode}.yaml`);
    writeFileSync(file, JSON.stringify({ hubCode, ion: 9992 + at, transport: 'ecs', ecs }));
  }
  return loadEcsNodes({ ...readSettings(ecsSettings, env), BRIDGE_WAIT_MS: 60_000 }, loadMappings(folder));
}

export async function nodeWith(env: Record<string, string | undefined>, keys: Keys = {}): Promise<EcsNode> {
  return (await nodesWith(env, { XB: keys }))[0]!;
}

export function rawMail(subject: string, body: string, ...headers: string[]): Buffer {
  const text = ['From: xa@hub.example', `Subject: ${subject}`, ...headers, '', body].join('\n');
  return Buffer.from(text.replace(/\r?\n/g, '\r\n'), 'latin1');
}

export const LATIN_1 = Buffer.from('TXT_MSG: TXT_LINE = "Grüße aus Malmö, à bientôt";\r\n# ÿ \n', 'latin1');
