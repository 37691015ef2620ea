import type { ErrorCode } from '../../common/codes';
import type { Listener, Remark, Report } from '../../import/report';

const PROGRESS_MS = 2000;

function lineOf({ level, file, line, record, code, cause }: Remark): string {
  const location = [file, line && `line ${line}`, record && `record ${record}`].filter(Boolean).join(', ');
  return `${location}: ${level === 'note' ? 'note ' : ''}${code}: ${cause}`;
}

/** Whole lines on stderr, which read as well in a job's log as on a terminal. */
export function stderrListener(): Listener {
  let shownAt = performance.now();
  return {
    remark: (remark) => console.error(lineOf(remark)),
    progress(file, share, records) {
      if (share < 1 && performance.now() - shownAt < PROGRESS_MS) return;
      shownAt = performance.now();
      console.error(`${file}: ${Math.floor(share * 100)}%, ${records} records read`);
    },
  };
}

export function detailsOf(report: Report): string[] {
  const codes = (title: string, counts: Record<string, number>): [string, number][] =>
    Object.entries(counts).map(([code, count]) => [`${title} ${code}`, count]);
  const details: [string, number][] = [
    ['Donors without ID', report.withoutId],
    ['Deleted (STATUS DE)', report.deleted],
    ['Older than the facts in the directory', report.outdated],
    ['Rejected records', report.rejected],
    ['Statements imported before', report.history.repeated],
    ['Statements of partners without a mapping file', report.history.unmapped],
    ['Statements with a fault', report.history.rejected],
    ['Messages woken', report.woken],
    ...codes('Finding', report.findings),
    ...codes('Note', report.notes).filter(([title]) => title !== `Note ${'NO_ID' satisfies ErrorCode}`),
  ];
  return details.filter(([, count]) => count > 0).map(([title, count]) => `${title}: ${count}`);
}

export function summaryOf(report: Report): string {
  const { history, added, files } = report;
  const some = (count: number, noun: string): string =>
    `${count} ${noun}${count === 1 ? '' : noun.endsWith('s') ? 'es' : 's'}`;
  const inventory = `${some(report.donors, 'donor')} and ${some(report.cords, 'cord unit')}`;
  if (history.statements === 0)
    return [`Imported ${inventory} from ${some(files, 'file')}.`, ...detailsOf(report)].join('\n');
  const news = [some(added.patients, 'patient'), some(added.addresses, 'address'), some(added.donors, 'donor')];
  return [
    `Imported ${some(history.taken, 'statement')}${report.records > 0 ? `, ${inventory}` : ''} from ${some(files, 'file')}.`,
    `New from the statements: ${news.join(', ')} and ${some(added.requests, 'request')}.`,
    ...detailsOf(report),
  ].join('\n');
}
