import type { Settings } from '../../config/settings';
import { protectionSettings } from '../../config/settings/protection';
import { readSettings } from '../../config/settings/read-settings';
import { serviceSettings } from '../../config/settings/service';
import { Keyring } from '../../database/encryption/keyring';
import { useKeyring } from '../../database/encryption/stored-form';

const { DATABASE_URL, BRIDGE_DATA_DIR, BRIDGE_DATABASE_TIMEOUT_MS } = serviceSettings;
const { BRIDGE_ENCRYPTION_KEY, BRIDGE_ENCRYPTION_OLD_KEYS } = protectionSettings;

export const DATABASE_SETTINGS = { DATABASE_URL, BRIDGE_DATA_DIR, BRIDGE_DATABASE_TIMEOUT_MS };
const KEY_SETTINGS = { BRIDGE_ENCRYPTION_KEY, BRIDGE_ENCRYPTION_OLD_KEYS };

/** Call it before connecting, and `checkKeys` before the first other query. */
export function loadKeys(
  settings: Pick<Settings, keyof typeof KEY_SETTINGS> = readSettings(KEY_SETTINGS, process.env),
): void {
  useKeyring(new Keyring(settings.BRIDGE_ENCRYPTION_KEY, settings.BRIDGE_ENCRYPTION_OLD_KEYS));
}
