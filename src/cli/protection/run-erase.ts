import { Failure } from '../../common/failure';
import { readSettings } from '../../config/settings/read-settings';
import {
  type EraseOptions,
  erasePatient,
  type Erasure,
  isEmpty,
  isLive,
} from '../../data-protection/erasure/erase-patient';
import { shellCaller } from '../../journal/audit';
import { withDatabase } from '../with-database';
import { DATABASE_SETTINGS } from './keys';

const SHOWN = 20;

function listed(title: string, items: readonly string[]): string[] {
  const more = items.length > SHOWN ? ` and ${items.length - SHOWN} more` : '';
  return items.length > 0 ? [`${title}: ${items.slice(0, SHOWN).join(', ')}${more}`] : [];
}

function summaryOf({ done, rows, mentions, donors, live, left }: Erasure): string[] {
  const counts = {
    ...rows,
    "others' messages that name the patient": mentions,
    "donors' rows that name the patient": donors,
  };
  return [
    done ? 'Erased:' : 'An erasure would reach:',
    ...Object.entries(counts).map(([name, count]) => `${String(count).padStart(8)}  ${name}`),
    ...listed('Open requests', live.requests),
    ...listed('Reserved donors', live.reservations),
    ...listed('Unfinished messages', live.messages),
    ...listed('Unfinished messages that name the patient beside others, and stay', left),
  ];
}

function beyondReach({ wmdaIds, searching }: Erasure): string[] {
  const known = wmdaIds.length > 0 ? ` (wmdaId ${wmdaIds.join(', ')})` : '';
  return [
    '',
    'This command tells nobody, and does not reach:',
    `- WMDA${known}${searching ? ', where the search goes on until it is stopped' : ''}`,
    '- the partners and your hub, whose next message about the patient is stored again',
    '- spool files, also those that the gateway has taken and keeps, and inventory files',
    "- backups, Postgres's write-ahead log, and the old row versions on its disk",
    '- the log, which has REF_CODEs and message ids',
  ];
}

export async function runErase(given: string, options: EraseOptions): Promise<void> {
  const settings = readSettings(DATABASE_SETTINGS, process.env);
  const erasure = await withDatabase(settings, (database) => erasePatient(database, given, shellCaller(), options));
  if (isEmpty(erasure))
    throw new Failure(
      'NOT_FOUND',
      'The database holds nothing under this P_ID. Write it as the hub does, with its hub code.',
    );
  const refused = isLive(erasure) && !options.force;
  console.log([...summaryOf(erasure), ...(refused && !options.dryRun ? [] : beyondReach(erasure))].join('\n'));
  const remedy = 'Have the hub cancel or release, and let the messages finish. --force abandons them and tells nobody.';
  if (options.dryRun)
    return console.log(`\nNothing was changed.${refused ? ` The erasure would be refused. ${remedy}` : ''}`);
  if (refused) throw new Failure('ERASE_REFUSED', `Nothing was erased, as the patient has work under way. ${remedy}`);
  if (erasure.left.length > 0)
    throw new Failure('ERASE_INCOMPLETE', 'Retry or discard the messages that stay, then run this command again.');
}
