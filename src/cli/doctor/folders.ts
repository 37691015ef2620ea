import { access, constants, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { ifMissing, systemCode } from '../../common/files';
import type { Mistake } from '../../config/config-error';
import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import { requireAdapter } from '../../config/settings/adapter';
import { legacyRoot, spoolRoot } from '../../config/settings/hub';
import { allTokens } from '../../config/settings/tokens';
import { report } from './examination';

/** Why this user can neither use the folder nor make it. */
async function whyUnusable(path: string): Promise<string | undefined> {
  try {
    const found = await stat(path).catch(ifMissing);
    if (!found) return await whyUnusable(dirname(path));
    if (!found.isDirectory()) return 'ENOTDIR';
    await access(path, constants.R_OK | constants.W_OK | constants.X_OK);
    return undefined;
  } catch (error) {
    return systemCode(error);
  }
}

function unservedPartners(settings: Settings, { partners }: Mappings): Mistake[] {
  const [hasSpool, hasEcs] = [spoolRoot(settings, 'to') && spoolRoot(settings, 'from'), legacyRoot(settings)];
  const hubHasToken = allTokens(settings).some(({ role }) => role !== 'viewer');
  return partners.flatMap(({ hubCode, transport, keepOnEmdis }) => {
    const rules: [broken: boolean, key: string, has: string, remedy: string][] = [
      [transport === 'spool' && !hasSpool, 'BRIDGE_SPOOL_DIR', '`transport: spool`', "Name the hub's spool."],
      [keepOnEmdis.length > 0 && !hasEcs, 'BRIDGE_LEGACY_SPOOL_DIR', '`keepOnEmdis`', "Name the old ECS's spool."],
      [transport === 'http' && !hubHasToken, 'BRIDGE_API_TOKENS', '`transport: http`', 'Add a token of role hub.'],
    ];
    return rules
      .filter(([broken]) => broken)
      .map(([, key, has, remedy]) => ({ key, cause: `It is not set, though ${hubCode} has ${has}.`, remedy }));
  });
}

export async function checkFolders(settings: Settings, mappings: Mappings): Promise<string> {
  requireAdapter(settings, mappings);
  const mistakes = unservedPartners(settings, mappings);
  const folders = [settings.BRIDGE_UPLOAD_DIR, settings.DATABASE_URL ? undefined : settings.BRIDGE_DATA_DIR];
  for (const side of ['to', 'from'] as const) {
    for (const root of [spoolRoot(settings, side), legacyRoot(settings)].filter((path) => path !== undefined)) {
      const remedy = 'Mount it or make it, or correct its path in the settings.';
      if (await stat(root).catch(() => undefined))
        folders.push(...mappings.partners.map(({ hubCode }) => join(root, `${side}_${hubCode}`)));
      else mistakes.push({ file: root, cause: 'This spool does not exist, or cannot be reached.', remedy });
    }
  }
  for (const folder of folders.filter((path) => path !== undefined)) {
    const reason = await whyUnusable(resolve(folder));
    const remedy = "Let the gateway's user read and write there, and run this command as that user.";
    if (reason) mistakes.push({ file: folder, cause: `This folder cannot be used (${reason}).`, remedy });
  }
  report(mistakes);
  return 'Every partner has a way to the hub, and this user can write to the folders.';
}
