import { type Cipher, createCipheriv, randomBytes, randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorCode } from '../../common/error-code';
import { Failure } from '../../common/failure';

export interface Place {
  at: number;
  length: number;
}

const PAGE = 2 ** 20;
const AES_BLOCK = 16;

/**
 * Room for what an import would otherwise keep in memory. Full pages go to a temporary file that has no name, under a
 * key that only this process has. A page that cannot be written stays in memory, so no writable folder is needed.
 */
export class Scratch {
  private readonly key = randomBytes(32);
  private readonly inMemory = new Map<number, Buffer>();
  private file?: number;
  private size = 0;

  constructor(private readonly folder = tmpdir()) {}

  append(bytes: Buffer): Place {
    const at = this.size;
    while (this.size < at + bytes.length) {
      const number = Math.floor(this.size / PAGE);
      const page = this.inMemory.get(number) ?? Buffer.allocUnsafe(PAGE);
      this.inMemory.set(number, page);
      this.size += bytes.copy(page, this.size % PAGE, this.size - at);
      if (this.size % PAGE === 0 && this.writes(page, number * PAGE)) this.inMemory.delete(number);
    }
    return { at, length: bytes.length };
  }

  read({ at, length }: Place): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    for (let done = 0; done < length;) {
      const [page, start] = [this.inMemory.get(Math.floor((at + done) / PAGE)), (at + done) % PAGE];
      const wanted = Math.min(length - done, PAGE - start);
      done += (page?.subarray(start, start + wanted) ?? this.fromFile(at + done, wanted)).copy(bytes, done);
    }
    return bytes;
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private writes(page: Buffer, at: number): boolean {
    try {
      return writeSync((this.file ??= this.open()), this.cipherAt(at).update(page), 0, PAGE, at) === PAGE;
    } catch {
      return false;
    }
  }

  private open(): number {
    const path = join(this.folder, `emdis-bridge-${randomUUID()}`);
    const file = openSync(path, 'wx+', 0o600);
    // Without a name it goes with the process, however that ends.
    unlinkSync(path);
    return file;
  }

  private fromFile(at: number, length: number): Buffer {
    const before = at % AES_BLOCK;
    const stored = Buffer.allocUnsafe(before + length);
    try {
      if (readSync(this.file ?? -1, stored, 0, stored.length, at - before) < stored.length) throw new Error('short');
    } catch (error) {
      const cause = `The temporary file cannot be read (${errorCode(error) ?? 'cut short'}). Set TMPDIR to another disk.`;
      throw new Failure('FILE_UNREADABLE', cause);
    }
    return this.cipherAt(at - before)
      .update(stored)
      .subarray(before);
  }

  /** Counter mode can begin at any block, and is its own inverse. No place is written twice. */
  private cipherAt(at: number): Cipher {
    const counter = Buffer.alloc(AES_BLOCK);
    counter.writeUIntBE(at / AES_BLOCK, AES_BLOCK - 6, 6);
    return createCipheriv('aes-256-ctr', this.key, counter);
  }
}

export async function withScratch<Result>(use: (scratch: Scratch) => Promise<Result>): Promise<Result> {
  const scratch = new Scratch();
  try {
    return await use(scratch);
  } finally {
    scratch.close();
  }
}
