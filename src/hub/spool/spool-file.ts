import { createHash, type Hash } from 'node:crypto';
import { type BigIntStats, constants } from 'node:fs';
import { type FileHandle, lstat, open } from 'node:fs/promises';
import { ifMissing } from '../../common/files';

const PIECE = 1024 * 1024;
/** The file may have become a link or a pipe since it was looked at. */
const FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

/** The first bytes of a file. Names and inodes come round again, so only the bytes tell whether it is the same. */
export interface Prefix {
  size: number;
  digest: string;
}

export const NOTHING: Prefix = { size: 0, digest: '' };

export interface FileContent extends Prefix {
  stamp: string;
  /** The offset of `bytes`: the end of the known prefix, or 0 if the file does not begin with that. */
  from: number;
  /** Absent if the file is over the limit. */
  bytes?: Buffer;
}

function stamp({ ino, size, mtimeNs }: BigIntStats): string {
  return `${ino} ${size} ${mtimeNs}`;
}

/** The modification time in a stamp, in milliseconds with their fraction. */
export const modifiedAt = (stamp: string): number => Number(stamp.split(' ')[2] ?? 0) / 1e6;

/** A cheap sign of change; `undefined` for what is missing or not a plain file. */
export async function stampOf(path: string | Buffer): Promise<string | undefined> {
  const found = await lstat(path, { bigint: true }).catch(ifMissing);
  return found?.isFile() ? stamp(found) : undefined;
}

/** Reading a growing file again and again must not cost more than a small share of the time. */
export function restAfter({ size }: FileContent): number {
  return Math.min(Math.floor(size / 50_000), 2000);
}

/** Reads what a file holds beyond a known prefix. */
export async function readSpoolFile(
  path: string | Buffer,
  known: Prefix,
  limit: number,
): Promise<FileContent | undefined> {
  const file = await open(path, FLAGS).catch(ifMissing);
  if (!file) return undefined;
  try {
    const found = await file.stat({ bigint: true });
    if (!found.isFile()) return undefined;
    const size = Number(found.size);
    if (size > limit) return { ...NOTHING, size, stamp: stamp(found), from: 0 };
    const matched = size >= known.size ? await matchPrefix(file, known) : undefined;
    const hash = matched ?? createHash('sha256');
    const from = matched ? known.size : 0;
    const bytes = await readRange(file, from, Buffer.allocUnsafe(size - from), hash);
    return { size: from + bytes.length, digest: hash.digest('base64'), stamp: stamp(found), from, bytes };
  } finally {
    await file.close();
  }
}

async function matchPrefix(file: FileHandle, { size, digest }: Prefix): Promise<Hash | undefined> {
  if (size === 0) return undefined;
  const hash = createHash('sha256');
  const piece = Buffer.allocUnsafe(Math.min(size, PIECE));
  for (let at = 0; at < size; at += PIECE) await readRange(file, at, piece.subarray(0, size - at), hash);
  return hash.copy().digest('base64') === digest ? hash : undefined;
}

async function readRange(file: FileHandle, from: number, into: Buffer, hash: Hash): Promise<Buffer> {
  let filled = 0;
  while (filled < into.length) {
    const { bytesRead } = await file.read(into, filled, Math.min(into.length - filled, PIECE), from + filled);
    if (bytesRead === 0) break;
    hash.update(into.subarray(filled, filled + bytesRead));
    filled += bytesRead;
  }
  return into.subarray(0, filled);
}
