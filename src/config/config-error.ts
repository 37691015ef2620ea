import { Failure } from '../common/failure';

export interface Mistake {
  /** Unset for an environment variable. */
  file?: string;
  line?: number;
  /** The variable, or the dotted path of a key in the file. */
  key?: string;
  cause: string;
  remedy: string;
}

export function describeMistake({ file, line, key, cause, remedy }: Mistake): string {
  const place = file && line ? `${file}:${line}` : file;
  return [place, key, `${cause} ${remedy}`].filter(Boolean).join(': ');
}

/** Each once, file by file and line by line. An inherited value is found wrong once for every heir. */
function inReadingOrder(found: readonly Mistake[]): Mistake[] {
  const files = [...new Set(found.map(({ file }) => file))];
  return [...new Map(found.map((mistake) => [describeMistake(mistake), mistake])).values()].sort(
    (one, other) => files.indexOf(one.file) - files.indexOf(other.file) || (one.line ?? 0) - (other.line ?? 0),
  );
}

/** Every mistake at once, so that mending them does not take one restart each. */
export class ConfigError extends Failure {
  readonly mistakes: readonly Mistake[];

  constructor(found: readonly Mistake[]) {
    const mistakes = inReadingOrder(found);
    const count = mistakes.length === 1 ? 'a mistake' : `${mistakes.length} mistakes`;
    super('CONFIG_INVALID', [`The configuration has ${count}:`, ...mistakes.map(describeMistake)].join('\n  '));
    this.mistakes = mistakes;
  }
}
