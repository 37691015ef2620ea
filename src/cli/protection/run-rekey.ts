import { setTimeout as sleep } from 'node:timers/promises';
import { Failure } from '../../common/failure';
import { readSettings } from '../../config/settings/read-settings';
import type { Session } from '../../database/database';
import { PROTECTED } from '../../database/encryption/columns';
import { forgetKey, recordedKeys, writersKeys } from '../../database/encryption/keys-in-use';
import { inspectTable, resealTable } from '../../data-protection/reseal';
import { keyringInUse } from '../../database/encryption/stored-form';
import { withDatabase } from '../with-database';
import { DATABASE_SETTINGS } from './keys';

export interface RekeyOptions {
  plain?: boolean;
  check?: boolean;
}

const MOST_PASSES = 30;
const PAUSE_MS = 200;

const formOf = (keyId: string | undefined): string => (keyId ? `under key ${keyId}` : 'unencrypted');

/** Gives how many rows were not yet in the wanted form, and fails after the last table if any is damaged. */
async function pass(database: Session, check: boolean, say: (line: string) => void): Promise<number> {
  let [stale, damaged] = [0, [] as string[]];
  for (const table of Object.values(PROTECTED)) {
    const tally = await (check ? inspectTable : resealTable)(database, table);
    if (check) say(`${table.name}: ${tally.rows} rows, ${tally.stale} to rewrite`);
    else if (tally.stale > 0) say(`${table.name}: rewrote ${tally.rewritten} of ${tally.rows} rows`);
    [stale, damaged] = [stale + tally.stale, damaged.concat(tally.damaged)];
  }
  if (damaged.length === 0) return stale;
  const cause = 'These rows cannot be decrypted and were left as they are. Restore them from a backup:';
  throw new Failure('STORED_VALUE_DAMAGED', [cause, ...damaged].join('\n'));
}

/** The rows themselves say what is left to do, so a run that was stopped is simply started again. */
export async function rekey(database: Session, options: RekeyOptions, say: (line: string) => void): Promise<void> {
  const { plain = false, check = false } = options;
  const keyId = keyringInUse().current?.id;
  if (!check && plain === (keyId !== undefined)) {
    const remedy = plain
      ? 'With --plain, move the key from BRIDGE_ENCRYPTION_KEY to BRIDGE_ENCRYPTION_OLD_KEYS first.'
      : 'Set BRIDGE_ENCRYPTION_KEY, or add --plain to store everything unencrypted.';
    throw new Failure('REKEY_UNFINISHED', `Nothing was changed. ${remedy}`);
  }
  const requireAgreement = async (): Promise<void> => {
    const others = (await writersKeys(database)).filter((id) => id !== keyId);
    if (others.length === 0) return;
    const cause = `A gateway or command still writes ${others.map(formOf).join(' and ')}, not ${formOf(keyId)}.`;
    throw new Failure('REKEY_UNFINISHED', `${cause} Restart it with these keys, then run this again. Keep every key.`);
  };
  // Only a whole pass that finds nothing, while nobody writes another form, proves that the old keys are unused.
  for (let passes = 1; ; passes++) {
    await requireAgreement();
    if ((await pass(database, check, say)) === 0) break;
    if (check || passes === MOST_PASSES)
      throw new Failure('REKEY_UNFINISHED', `Some rows are not yet ${formOf(keyId)}. Keep every key, and run rekey.`);
    await sleep(PAUSE_MS);
  }
  await requireAgreement();
  if (!check) for (const id of await recordedKeys(database)) if (id !== keyId) await forgetKey(database, id);
  say(`Everything is stored ${formOf(keyId)}.`);
  if (keyringInUse().ids.some((id) => id !== keyId))
    say('BRIDGE_ENCRYPTION_OLD_KEYS can go now. Keep a copy of each old key for as long as you keep older backups.');
}

export function runRekey(options: RekeyOptions): Promise<void> {
  return withDatabase(readSettings(DATABASE_SETTINGS, process.env), (database) =>
    rekey(database, options, console.log),
  );
}
