import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import type { Dump } from './dump';
import { KEY } from './setting';

const DAY_MS = 86_400_000;
const ISO_TIME = /\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)/g;
const EPOCH_MS = /\b\d{13}\b/g;
const BYTEA = /(?<="\\\\x)[0-9a-f]+(?=")/g;

type Change = (text: string) => string;

/** The old build's encrypted form: 1, a key id of 8 bytes, a nonce of 12, AES-256-GCM, and a tag of 16. */
function changeSealed(stored: Buffer, change: Change): Buffer {
  const secret = Buffer.from(hkdfSync('sha256', KEY, 'emdis-bridge', 'stored form', 32));
  const head = stored.subarray(0, 9);
  const decipher = createDecipheriv('aes-256-gcm', secret, stored.subarray(9, 21));
  decipher.setAAD(head).setAuthTag(stored.subarray(-16));
  const text = Buffer.concat([decipher.update(stored.subarray(21, -16)), decipher.final()]).toString('latin1');
  if (change(text) === text) return stored;
  const nonce = randomBytes(12);
  const cipher = createCipheriv('aes-256-gcm', secret, nonce).setAAD(head);
  return Buffer.concat([head, nonce, cipher.update(change(text), 'latin1'), cipher.final(), cipher.getAuthTag()]);
}

function changeStored(hex: string, change: Change): string {
  const stored = Buffer.from(hex, 'hex');
  const changed =
    stored[0] === 1 ? changeSealed(stored, change) : Buffer.from(change(stored.toString('latin1')), 'latin1');
  return changed.toString('hex');
}

/**
 * The dump as if its gateway had been killed just now. So no wait has ended, no inventory is stale and nothing is due
 * for removal, whatever today's date. Only readings of the clock move: a date that a message names lies far from them.
 */
export function movedToNow(dump: Dump): Dump {
  const takenAt = Date.parse(dump.rows.takenAt);
  const age = Date.now() - takenAt;
  const isReading = (time: number) => Math.abs(time - takenAt) < DAY_MS;
  const move: Change = (text) =>
    text
      .replace(ISO_TIME, (iso) => (isReading(Date.parse(iso)) ? new Date(Date.parse(iso) + age).toISOString() : iso))
      .replace(EPOCH_MS, (ms) => (isReading(Number(ms)) ? String(Number(ms) + age) : ms));
  const moveRow: Change = (row) => move(row).replace(BYTEA, (hex) => changeStored(hex, move));

  // A migration's number only looks like a reading.
  const { migrations, ...dated } = dump.rows.tables;
  const tables = Object.entries(dated).map(([name, rows]) => [name, rows.map(moveRow)]);
  const entries = JSON.parse(move(JSON.stringify(dump.entries)));
  return { ...dump, entries, rows: { ...dump.rows, tables: { migrations, ...Object.fromEntries(tables) } } };
}
