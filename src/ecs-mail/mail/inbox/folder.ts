import { createReadStream, type Stats } from 'node:fs';
import { lstat, readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { ifMissing } from '../../../common/files';
import { armourBegins, findClearSigned, findPackets } from '../armour';
import { parseMeta } from '../meta';
import { parseMail } from '../mime';
import { parseSubject } from '../subject';
import { type Fetched, HEAD_BYTES, type Inbox, type Listed } from './inbox';

/** A mail appears there by rename, and so is whole. */
const MAILDIR = ['new', 'cur'];
/** Such a file is usually about to be renamed, or is no mail at all. */
const UNFINISHED_NAME = /^\.|\.(tmp|part|lock)$/i;
const PAUSE_MS = 2000;
const MAX_PEEK_BYTES = 4 * 1024 * 1024;

/** A mail has no end mark, so this says how long it must have stayed unchanged before it counts as whole. */
async function quietNeeded(raw: Buffer): Promise<number> {
  const { texts = [], subject = '' } = (await parseMail(raw)) ?? {};
  if (findPackets(texts) ?? findClearSigned(texts)) return 0;
  if (texts.length === 0 || armourBegins(texts)) return Infinity;
  if (parseSubject(subject)?.kind === 'meta') return parseMeta(texts.join('\n')) ? PAUSE_MS : Infinity;
  return raw.at(-1) === 0x0a ? PAUSE_MS : Infinity;
}

/** A file server's clock may be ahead of ours. */
const quietMs = ({ mtimeMs }: Stats): number => Math.max(0, Date.now() - mtimeMs);

/** A name can be used again, and a file can grow: either makes it another mail. */
const idOf = (name: string, { ino, size, mtimeMs }: Stats): string => `${ino}-${size}-${mtimeMs}/${name}`;

/** A folder of raw mails, one to a file, or a Maildir. */
export class FolderInbox implements Inbox {
  constructor(
    private readonly folder: string,
    private readonly waitMs: number,
  ) {}

  async list(): Promise<Listed[]> {
    const top = await readdir(this.folder, { withFileTypes: true });
    const boxes = MAILDIR.filter((box) => top.some((entry) => entry.name === box && entry.isDirectory()));
    const found: (Listed & { at: number })[] = [];
    // A Maildir's own top level holds a server's index files.
    for (const box of boxes.length > 0 ? boxes : ['']) {
      for (const file of (await readdir(join(this.folder, box), 'latin1')).sort()) {
        const name = join(box, file);
        const stats = await lstat(this.pathTo(name)).catch(ifMissing);
        if (!stats?.isFile()) continue;
        if (
          !(UNFINISHED_NAME.test(file) ? await this.isLeftMail(name, stats) : box || (await this.isWhole(name, stats)))
        )
          continue;
        found.push({ id: idOf(name, stats), size: stats.size, at: stats.mtimeMs });
      }
    }
    return found.sort((one, other) => one.at - other.at).map(({ id, size }) => ({ id, size }));
  }

  async fetch(mail: Listed, maxBytes: number): Promise<Fetched | undefined> {
    const path = await this.pathOf(mail);
    const truncated = mail.size > maxBytes;
    const end = truncated ? HEAD_BYTES - 1 : mail.size;
    const raw = path && (await buffer(createReadStream(path, { end })).catch(ifMissing));
    return raw && (await this.pathOf(mail)) ? { raw, truncated } : undefined;
  }

  async delete(mail: Listed): Promise<void> {
    const path = await this.pathOf(mail);
    if (path) await rm(path, { force: true });
  }

  async close(): Promise<void> {}

  private async isWhole(name: string, stats: Stats): Promise<boolean> {
    const quiet = quietMs(stats);
    if (quiet >= this.waitMs) return true;
    const raw = stats.size <= MAX_PEEK_BYTES && (await readFile(this.pathTo(name)).catch(ifMissing));
    return !!raw && quiet >= (await quietNeeded(raw));
  }

  /** Whether a file has kept a temporary name for good, though it is an ECS mail. Another's file may be unreadable. */
  private async isLeftMail(name: string, stats: Stats): Promise<boolean> {
    if (quietMs(stats) < this.waitMs) return false;
    const head = await buffer(createReadStream(this.pathTo(name), { end: HEAD_BYTES - 1 })).catch(() => undefined);
    return !!head && parseSubject((await parseMail(head))?.subject ?? '') !== undefined;
  }

  /** A name is kept as its bytes, since it need not be UTF-8. */
  private pathTo(name: string): Buffer {
    return Buffer.concat([Buffer.from(join(this.folder, '/')), Buffer.from(name, 'latin1')]);
  }

  /** Gives nothing if the file has gone or changed. */
  private async pathOf({ id }: Listed): Promise<Buffer | undefined> {
    const name = id.slice(id.indexOf('/') + 1);
    const stats = await lstat(this.pathTo(name)).catch(ifMissing);
    return stats && idOf(name, stats) === id ? this.pathTo(name) : undefined;
  }
}
