import { keepAttachment } from '../../src/journal/attachments';
import { Database } from '../../src/database/database';
import { saveFacts } from '../../src/journal/facts';
import { appendEntries, type NewEntry } from '../../src/journal/journal';
import { Keyring } from '../../src/database/encryption/keyring';
import { useKeyring } from '../../src/database/encryption/stored-form';
import { Facts } from '../../src/translation/facts/facts';
import { onCleanUp } from '../support/cleanup';

export const [OLD, NEW] = ['old-key-'.repeat(4), 'new-key-'.repeat(4)];

/** Connects as a process with these keys. The keys hold for the whole test file until the next call. */
export function connect(url: string, key?: string, old?: string[]): Database {
  useKeyring(new Keyring(key, old));
  const database = new Database(url);
  onCleanUp(() => database.close().catch(() => undefined));
  return database;
}

export async function add(database: Database, text: string, entry: Partial<NewEntry> = {}): Promise<string> {
  const usual = { queue: 'translate', direction: 'outbound', type: 'TXT_MSG', partner: 'XB', state: 'done' } as const;
  return (await appendEntries(database, [{ ...usual, content: Buffer.from(text), context: {}, ...entry }]))[0]!;
}

export function attach(database: Database, messageId: string, text: string): Promise<void> {
  const file = { id: `file-${messageId}`, fileName: `${text}.pdf`, bytes: Buffer.from(text) };
  return keepAttachment(database, file, { messageId, direction: 'inbound', partner: 'XB' });
}

export function list(database: Database, kind: string, owner: string, id: string, detail: object): Promise<void> {
  const facts = new Facts(true);
  facts.putDirectoryRow({ kind, owner, id, detail } as any);
  return saveFacts(database, facts);
}

export function correlate(
  database: Database,
  id: string,
  patient: string,
  donor: string,
  state: string,
): Promise<void> {
  const facts = new Facts(true);
  const detail = { wmdaId: Number(id) + 7000, donorType: 'adult', connectDonorId: `GRID${donor}` };
  const usual = { partner: 'XB', requester: 'hub', kind: 'typing', inDoubt: false, fingerprint: '' };
  facts.correlations.put({ ...usual, id, patient, donor, refCode: `R${id}`, state, detail } as any);
  return saveFacts(database, facts);
}
