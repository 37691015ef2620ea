import { basename } from 'node:path';
import { DAY_MS } from '../../common/durations';
import type { Moment } from '../../translation/history/learn';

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

export function latestDay(text: string): number | undefined {
  let latest: number | undefined;
  for (const found of text.matchAll(IN_STATEMENT)) latest = Math.max(latest ?? 0, utc(found));
  return latest;
}

const naturally = new Intl.Collator('en', { numeric: true }).compare;
const byName = (a: Evidence, b: Evidence): number => naturally(a.name, b.name);

/** A copy gives every file the time of copying, long after the dates in it. */
function mtimesAreLost(files: readonly Evidence[]): boolean {
  const delays = files.flatMap(({ modified, stated, day = stated }) => (modified && day ? modified - day : []));
  return delays.filter((delay) => delay > 7 * DAY_MS).length * 2 > delays.length;
}

/** As in `01-addresses.fml`, up to the extension. */
const NUMBERED_BY_HAND = /(?<=^|[\\/])\d{1,3}[-_ ][a-z][^\\/.]*(?=[^\\/]*$)/i;

/** The files of one folder whose names differ only in their numbers, each row in its own order. */
function seriesOf<File extends Evidence>(files: readonly File[]): File[][] {
  const series = new Map<string, File[]>();
  for (const file of files) {
    const key = file.name.replace(NUMBERED_BY_HAND, '0').replace(/\d+(?=[^\\/]*$)/g, '0');
    if (!series.get(key)?.push(file)) series.set(key, [file]);
  }
  const byStated = (a: File, b: File): number => (a.stated ?? 0) - (b.stated ?? 0) || byName(a, b);
  return [...series.values()].map((row) => row.sort(row.every(({ stated }) => stated) ? byStated : byName));
}

/** Times that never run backwards. A date in a statement errs early and an mtime late, so each gives way accordingly. */
function momentsOf(row: readonly Evidence[], lost: boolean): Moment[] {
  let day = 0;
  const moments = row.map(({ stated, modified, day: own = 0 }): Moment => {
    // A mistyped year must not drag all later files along.
    if (own <= (stated ?? modified ?? Infinity) + DAY_MS) day = Math.max(day, own);
    if (stated) return { by: 'stated', at: stated, day: (day = Math.max(day, stated - (stated % DAY_MS))) };
    return !lost && modified ? { by: 'modified', at: modified, day } : { by: 'statements', at: day, day };
  });
  let next = Infinity;
  for (const moment of moments.toReversed()) next = moment.at = Math.min(next, moment.at || next);
  // With no date in the whole row, nothing but the mtime is left.
  return moments.map((moment, at) =>
    moment.at === Infinity ? { by: 'modified', at: row[at]?.modified ?? 0, day: 0 } : moment,
  );
}

/** Oldest first, across folders. `unsure` says that some files could be placed only to the day, or not even that. */
export function inOrder<File extends Evidence>(
  files: readonly File[],
): { ordered: { file: File; moment: Moment }[]; unsure: boolean } {
  const lost = mtimesAreLost(files);
  const series = seriesOf(files);
  const placed = series.flatMap((row) => {
    const moments = momentsOf(row, lost);
    let [latest, modified] = [0, 0];
    return row.map((file, at) => {
      const moment = moments[at] as Moment;
      latest = moment.at = Math.max(latest, moment.at);
      modified = Math.max(modified, file.modified ?? 0);
      return { file, moment, modified, first: row[0] as File };
    });
  });
  // The sort is stable, which keeps each row's order.
  placed.sort((a, b) => a.moment.at - b.moment.at || a.modified - b.modified || byName(a.first, b.first));
  return { ordered: placed, unsure: lost && series.length > 1 && files.some(({ stated }) => !stated) };
}
