import type { ErrorCode } from '../common/codes';
import type { Failure } from '../common/failure';
import type { Position } from '../inventory-xml/read/reader';

export interface FileLocation extends Position {
  file: string;
}

/** A `finding` kept something out and fails the import; a `note` did not. Neither holds a value from a record. */
export interface Remark extends FileLocation {
  level: 'finding' | 'note';
  code: ErrorCode;
  cause: string;
}

export interface Listener {
  remark(remark: Remark): void;
  /** `share` of the file's bytes has been read, and `records` of all files. */
  progress(file: string, share: number, records: number): void;
}

/** How many of each code are listed. All are counted. */
const LISTED = { finding: 1000, note: 10 };

/** The outcome of one import. Its fields are the output of `--json`. */
export class Report {
  files = 0;
  records = 0;
  donors = 0;
  cords = 0;
  /** Of the donors and cords: those with STATUS DE, without ID, and of which the directory has newer facts. */
  deleted = 0;
  withoutId = 0;
  outdated = 0;
  rejected = 0;
  woken = 0;
  /** Statements of FML. A `repeated` one was imported before, and an `unmapped` one is of a partner without a file. */
  readonly history = { statements: 0, taken: 0, repeated: 0, unmapped: 0, rejected: 0 };
  /** What the statements added to the directory and the correlations. */
  readonly added = { patients: 0, addresses: 0, donors: 0, requests: 0 };
  /** How often each code occurred. */
  readonly findings: Record<string, number> = {};
  readonly notes: Record<string, number> = {};
  readonly remarks: Remark[] = [];
  readonly #listener: Listener;
  readonly #said = new Set<string>();

  constructor(listener: Listener) {
    this.#listener = listener;
  }

  get failed(): boolean {
    return Object.keys(this.findings).length > 0;
  }

  find(location: FileLocation, failure: Failure): void {
    if (location.record !== undefined) this.rejected++;
    this.add('finding', this.findings, location, failure);
  }

  note(location: FileLocation, failure: Failure): void {
    this.add('note', this.notes, location, failure);
  }

  /** For a cause that can hold for thousands of places. Only the first is noted. */
  noteOnce(location: FileLocation, failure: Failure, about = failure.cause): void {
    if (!this.#said.has(about)) this.note(location, failure);
    this.#said.add(about);
  }

  progress(file: string, share: number): void {
    this.#listener.progress(file, share, this.records + this.history.statements);
  }

  private add(
    level: Remark['level'],
    counts: Record<string, number>,
    location: FileLocation,
    { code, cause }: Failure,
  ): void {
    const count = (counts[code] = (counts[code] ?? 0) + 1);
    if (count > LISTED[level]) return;
    const remark = { level, code, ...location, cause };
    this.remarks.push(remark);
    this.#listener.remark(remark);
  }
}
