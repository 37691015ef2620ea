import { readFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { decodeText } from '../../common/charset';
import { errorCode } from '../../common/error-code';
import { Failure } from '../../common/failure';
import type { ConnectType } from '../../config/profile';

/** FML from the hub, or JSON from Match-Connect. */
export interface Input {
  file: string;
  bytes: Buffer;
  /** For JSON that names no known type. */
  type?: ConnectType;
  /** The hub code of the partner in whose folder FML counts as found. */
  partner?: string;
}

const REASONS: Record<string, string> = {
  ENOENT: 'It does not exist',
  EISDIR: 'It is a folder; name the files in it',
  EACCES: 'This user may not read it',
};

function readBytes(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    const code = errorCode(error) ?? '';
    throw new Failure('FILE_UNREADABLE', `${file}: ${REASONS[code] ?? `It cannot be read (${code})`}.`);
  }
}

/** A file in `to_XB` is for XB, as it is in the spool. */
export function readInput(file: string, { type, partner }: Pick<Input, 'type' | 'partner'> = {}): Input {
  const folder = /^to_(\w+)$/i.exec(basename(dirname(resolve(file))))?.[1];
  return { file, bytes: readBytes(file), type, partner: (partner ?? folder)?.toUpperCase() };
}

export function isJson({ file, bytes }: Input): boolean {
  return /\.json$/i.test(file) || /^\s*[{[]/.test(decodeText(bytes).text);
}
