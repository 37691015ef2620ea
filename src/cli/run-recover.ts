import { loadMappings } from '../config/load-mappings';
import type { Mappings } from '../config/mapping';
import { hubSettings } from '../config/settings/hub';
import { readSettings } from '../config/settings/read-settings';
import { serviceSettings } from '../config/settings/service';
import { rootsOf } from '../hub/spool/roots';
import { recover, type Recovery } from '../repairs/recover';
import { DATABASE_SETTINGS } from './protection/keys';
import { withDatabase } from './with-database';

const SETTINGS = { ...DATABASE_SETTINGS, ...hubSettings, BRIDGE_MAPPINGS_DIR: serviceSettings.BRIDGE_MAPPINGS_DIR };

function whatWasDone({ numbers, held, askedAgain }: NonNullable<Recovery['restore']>): string[] {
  return [
    ...numbers.map(([counter, number]) => `The file numbers of ${counter} go on after ${number}.`),
    `Unfinished messages that may have gone already, and are now held as RESTORED: ${held}.`,
    askedAgain
      ? `The next poll asks WMDA again for its messages ${askedAgain.from} to ${askedAgain.to}. The hub may get them twice.`
      : 'This database has had no message from WMDA, so none can be asked for again.',
  ];
}

function whatToSettle({ numbers, newest }: NonNullable<Recovery['restore']>, { partners }: Mappings): string[] {
  const since = `since ${newest?.toISOString() ?? 'the lost database was begun'}`;
  const unknown = partners.filter(
    ({ hubCode, transport }) => transport !== 'spool' || !numbers.some(([one]) => one === hubCode),
  );
  return [
    ...unknown.map(({ hubCode, transport }) =>
      transport === 'ecs'
        ? `Before you start: raise the mail counters in the mapping of ${hubCode} past those that the hub has.`
        : `Before you start: if the hub has had messages from ${hubCode}, set firstSpoolNumber to one above the last.`,
    ),
    'Before you start: import the newest inventory.',
    `Have the hub repeat the addresses, patients, statuses and cancellations that it has sent ${since}.`,
    'Retry or discard each message that `emdis-bridge messages list --code RESTORED` shows.',
    `Go through the requests made ${since} with their partners. Answers to forgotten ones are denied, and show as REQUEST_NEVER_SEEN.`,
    `Erase again the patients who were erased ${since}.`,
  ];
}

export async function runRecover(): Promise<void> {
  const settings = readSettings(SETTINGS, process.env);
  const mappings = loadMappings(settings.BRIDGE_MAPPINGS_DIR);
  const { restore, marked, elsewhere } = await withDatabase(settings, (database) =>
    recover(database, rootsOf(settings, mappings)),
  );
  for (const root of marked)
    console.log(
      `${root} now belongs to this database.\n` +
        'If that is an empty mount point, do not start the gateway: mount the spool, and run this command again.',
    );
  for (const { counter, from, to } of elsewhere)
    console.log(
      `The files ${from} to ${to} of ${counter} were written to another folder than this spool, such as its mount point. ` +
        'Their senders have been told that they arrived. Find them there, and move them here if they have not been read.',
    );
  if (!restore) return console.log('The database has all that the spool knows of. You can start the gateway.');
  const steps = whatToSettle(restore, mappings).map((step, at) => `${at + 1}. ${step}`);
  console.log([...whatWasDone(restore), '', 'This is left for you to settle:', ...steps].join('\n'));
}
