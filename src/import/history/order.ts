import { basename } from 'node:path';
import { DAY_MS } from '../../common/durations';
import type { Moment } from '../../translation/history/learn';
import type { Scratch } from '../scratch/scratch';
import { ScratchList } from '../scratch/scratch-list';
import { sorted } from '../scratch/sorted';

/** What a file says about its time, in milliseconds. */
export interface Evidence {
  name: string;
  /** From its Date header, else from its name. */
  stated?: number;
  modified?: number;
  /** The latest day of sending in its statements. */
  day?: number;
}

const YEAR_MONTH_DAY = String.raw`((?:19|20)\d\d)[-_.]?(0[1-9]|1[0-2])[-_.]?(0[1-9]|[12]\d|3[01])`;
const IN_NAME = new RegExp(
  String.raw`(?<!\d)${YEAR_MONTH_DAY}(?:[-_T. ]?([01]\d|2[0-3])[-_:.]?([0-5]\d)[-_:.]?([0-5]\d)?)?(?!\d)`,
);
const IN_STATEMENT = new RegExp(String.raw`\b(?:REQ|SENT|ACK|MATCH)_DATE\s*=\s*["']?\s*${YEAR_MONTH_DAY}`, 'gi');

function utc([, ...parts]: RegExpMatchArray): number {
  const [year = 0, month = 0, ...rest] = parts.map((part) => Number(part ?? 0));
  return Date.UTC(year, month - 1, ...rest);
}

/** A time without a zone is read as UTC, so that the host's zone never matters. */
export function timeInHeader(header = ''): number | undefined {
  const zoned = /(?:[+-]\d\d:?\d\d|\b(?:UTC?|GMT|[ECMP][SD]T)|\dZ)\s*(?:\(.*\))?$/.test(header);
  const isMailOrIso = /[a-z]{3}.*\d{4}|^\d{4}-/i.test(header);
  const dated = isMailOrIso ? Date.parse(zoned ? header : `${header.replace(/(?<=\d)T/, ' ')} UTC`) : NaN;
  return Number.isNaN(dated) ? undefined : dated;
}

export function timeInName(name: string): number | undefined {
  const found = IN_NAME.exec(basename(name));
  return found ? utc(found) : undefined;
}

export function latestDay(texts: Iterable<string>): number | undefined {
  let latest: number | undefined;
  for (const text of texts) for (const found of text.matchAll(IN_STATEMENT)) latest = Math.max(latest ?? 0, utc(found));
  return latest;
}

const naturally = new Intl.Collator('en', { numeric: true }).compare;

/** A copy gives every file the time of copying, long after the dates in it. */
function mtimesAreLost(files: Iterable<Evidence>): boolean {
  let lateOverTimely = 0;
  for (const { modified, stated, day = stated } of files)
    if (modified && day) lateOverTimely += modified - day > 7 * DAY_MS ? 1 : -1;
  return lateOverTimely > 0;
}

/** As in `01-addresses.fml`, up to the extension. */
const NUMBERED_BY_HAND = /(?<=^|[\\/])\d{1,3}[-_ ][a-z][^\\/.]*(?=[^\\/]*$)/i;

function* withSeries<File extends Evidence>(files: Iterable<File>): Generator<{ series: string; file: File }> {
  for (const file of files)
    yield { series: file.name.replace(NUMBERED_BY_HAND, '0').replace(/\d+(?=[^\\/]*$)/g, '0'), file };
}

interface Row<File> {
  files: Iterable<File>;
  allStated: boolean;
}

/** The files of one folder whose names differ only in their numbers, each row in its own order. */
function* seriesOf<File extends Evidence>(files: Iterable<File>, scratch: Scratch): Generator<Row<File>> {
  const byName = sorted(scratch, withSeries(files), (a, b) =>
    a.series === b.series ? naturally(a.file.name, b.file.name) : a.series < b.series ? -1 : 1,
  );
  let row: { series: string; files: ScratchList<File>; allStated: boolean } | undefined;
  const finished = ({ files, allStated }: Row<File>): Row<File> => ({
    files: allStated ? sorted(scratch, files, (a, b) => (a.stated ?? 0) - (b.stated ?? 0)) : files,
    allStated,
  });
  for (const { series, file } of byName) {
    if (row && row.series !== series) yield finished(row);
    if (row?.series !== series) row = { series, files: new ScratchList(scratch), allStated: true };
    row.files.push(file);
    row.allStated &&= Boolean(file.stated);
  }
  if (row) yield finished(row);
}

interface Timed<File> {
  file: File;
  moment: Moment;
}

function* withOwnMoments<File extends Evidence>(row: Iterable<File>, lost: boolean): Generator<Timed<File>> {
  let day = 0;
  const momentOf = ({ stated, modified, day: own = 0 }: File): Moment => {
    // A mistyped year must not drag all later files along.
    if (own <= (stated ?? modified ?? Infinity) + DAY_MS) day = Math.max(day, own);
    if (stated) return { by: 'stated', at: stated, day: (day = Math.max(day, stated - (stated % DAY_MS))) };
    return !lost && modified ? { by: 'modified', at: modified, day } : { by: 'statements', at: day, day };
  };
  for (const file of row) yield { file, moment: momentOf(file) };
}

/** Times that never run backwards. A date in a statement errs early and an mtime late, so each gives way accordingly. */
function withMoments<File extends Evidence>(
  row: Iterable<File>,
  lost: boolean,
  scratch: Scratch,
): Iterable<Timed<File>> {
  const lastFirst = new ScratchList<Timed<File>>(scratch);
  let next = Infinity;
  for (const { file, moment } of new ScratchList(scratch, withOwnMoments(row, lost)).backwards()) {
    next = Math.min(next, moment.at || next);
    // With no date in the whole row, nothing but the mtime is left.
    const undated = { by: 'modified', at: file.modified ?? 0, day: 0 } as const;
    lastFirst.push({ file, moment: next === Infinity ? undated : { ...moment, at: next } });
  }
  return lastFirst.backwards();
}

/** With what decides between files of one time: the row's latest mtime so far, and then its first name. */
function* withTieBreaks<File extends Evidence>(
  row: Iterable<Timed<File>>,
): Generator<Timed<File> & { modified: number; first: string }> {
  let [at, modified, first] = [0, 0, ''];
  for (const { file, moment } of row) {
    [at, modified, first] = [Math.max(at, moment.at), Math.max(modified, file.modified ?? 0), first || file.name];
    yield { file, moment: { ...moment, at }, modified, first };
  }
}

export interface Order<File> {
  /** It can be read once. */
  ordered: Iterable<Timed<File>>;
  /** Some files could be placed only to the day, or not even that. */
  unsure: boolean;
}

/** Oldest first, across folders. */
export function inOrder<File extends Evidence>(files: ScratchList<File>, scratch: Scratch): Order<File> {
  const lost = mtimesAreLost(files);
  let [rows, allStated] = [0, true];
  function* placed(): ReturnType<typeof withTieBreaks<File>> {
    for (const row of seriesOf(files, scratch)) {
      [rows, allStated] = [rows + 1, allStated && row.allStated];
      yield* withTieBreaks(withMoments(row.files, lost, scratch));
    }
  }
  // The sort is stable, which keeps each row's order.
  const ordered = sorted(
    scratch,
    placed(),
    (a, b) => a.moment.at - b.moment.at || a.modified - b.modified || naturally(a.first, b.first),
  );
  return { ordered, unsure: lost && rows > 1 && !allStated };
}
