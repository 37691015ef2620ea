import { errorCode } from '../../common/error-code';
import { Failure } from '../../common/failure';

/** A file, or an entry of an archive. It can be read more than once. */
export interface Input {
  /** An entry is named `archive.zip:entry.xml`. */
  name: string;
  /** In bytes, unpacked. */
  size: number;
  /** Named by the user, rather than found in a folder or a zip file. */
  named: boolean;
  /** Set for a file of its own. */
  path?: string;
  /** Its mtime, in milliseconds. */
  modified?: number;
  read(): AsyncIterable<Buffer>;
}

export interface Unreadable {
  name: string;
  failure: Failure;
}

export const HEAD_BYTES = 4096;

/** The first bytes, which tell what kind of file it is. */
export async function headOf(input: Input): Promise<Buffer> {
  let head = Buffer.alloc(0);
  for await (const chunk of input.read()) {
    head = Buffer.concat([head, chunk]);
    if (head.length >= HEAD_BYTES) break;
  }
  return head.subarray(0, HEAD_BYTES);
}

export function unreadable(error: unknown): Failure {
  if (error instanceof Failure) return error;
  return new Failure('FILE_UNREADABLE', `It cannot be read (${errorCode(error)}). Check its name and permissions.`);
}

/** Folders and zip files also hold what file managers leave behind. */
export function isHidden(name: string): boolean {
  return /(?:^|\/)(?:\.[^./]|__MACOSX\/)/.test(name);
}
