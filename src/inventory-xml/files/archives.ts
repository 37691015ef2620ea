import { pipeline } from 'node:stream';
import { promisify } from 'node:util';
import { crc32, createGunzip } from 'node:zlib';
import { type Entry, open, type Options, type ZipFile } from 'yauzl';
import { Failure } from '../../common/failure';
import { type Input, isHidden, type Unreadable } from './input';

/** An archive's checksum comes after its content. So each entry is read through once before any of it is believed. */

export type Unpack = (archive: Input) => AsyncIterable<Input | Unreadable>;

const REMEDY = 'Copy it again, or unpack it and import the content.';

function damaged(name: string): Unreadable {
  const cause = 'The archive is truncated or damaged, has a password, or is not packed with deflate.';
  return { name, failure: new Failure('ARCHIVE_DAMAGED', `${cause} ${REMEDY}`) };
}

async function verified(input: Omit<Input, 'size'>, checksum?: number): Promise<Input | Unreadable> {
  let [size, sum] = [0, 0];
  try {
    for await (const chunk of input.read()) [size, sum] = [size + chunk.length, crc32(chunk, sum)];
  } catch {
    return damaged(input.name);
  }
  return sum === (checksum ?? sum) ? { ...input, size } : damaged(input.name);
}

async function* gunzip(archive: Input): ReturnType<Unpack> {
  // An error reaches the reader through the last stream.
  const read = (): AsyncIterable<Buffer> => pipeline(archive.read(), createGunzip(), () => undefined);
  yield await verified({ name: archive.name, named: archive.named, modified: archive.modified, read });
}

function nextEntry(zip: ZipFile): Promise<Entry | undefined> {
  return new Promise((resolve, reject) => {
    for (const event of ['entry', 'end', 'error']) zip.removeAllListeners(event);
    zip.on('entry', resolve).on('end', resolve).on('error', reject).readEntry();
  });
}

const openZip = (path: string): Promise<ZipFile> =>
  promisify<string, Options, ZipFile>(open)(path, { lazyEntries: true, autoClose: false });

/** An entry can still be read after the walk has left its zip file. */
async function* entryBytes(path: string, walked: ZipFile, entry: Entry): AsyncIterable<Buffer> {
  const zip = walked.isOpen ? walked : await openZip(path);
  try {
    yield* await promisify(zip.openReadStream.bind(zip))(entry);
  } finally {
    if (zip !== walked) zip.close();
  }
}

async function* unzip({ name, path }: Input): ReturnType<Unpack> {
  if (!path) throw new Failure('ARCHIVE_NESTED', 'A zip file inside an archive is not read. Unpack the outer one.');
  let zip: ZipFile | undefined;
  try {
    const walked = (zip = await openZip(path));
    for (let next = await nextEntry(zip); next; next = await nextEntry(zip)) {
      const entry = next;
      if (entry.fileName.endsWith('/') || isHidden(entry.fileName)) continue;
      const read = (): AsyncIterable<Buffer> => entryBytes(path, walked, entry);
      const modified = entry.getLastModDate().getTime();
      yield await verified({ name: `${name}:${entry.fileName}`, named: false, modified, read }, entry.crc32);
    }
  } catch {
    yield damaged(name);
  } finally {
    zip?.close();
  }
}

const ARCHIVES: [mark: string, unpack: Unpack][] = [
  ['504b0304', unzip],
  ['504b0506', unzip],
  ['1f8b', gunzip],
];

export function unpackerFor(head: Buffer): Unpack | undefined {
  return ARCHIVES.find(([mark]) => head.toString('hex', 0, 4).startsWith(mark))?.[1];
}
