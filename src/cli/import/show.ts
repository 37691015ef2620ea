import type { Listener, Remark, Report } from '../../relay/import/report';

const PROGRESS_MS = 2000;

function lineOf({ level, file, line, record, code, cause }: Remark): string {
  const place = [file, line && `line ${line}`, record && `record ${record}`].filter(Boolean).join(', ');
  return `${place}: ${level === 'note' ? 'note ' : ''}${code}: ${cause}`;
}

/** Whole lines on stderr, which read as well in a job's log as on a terminal. */
export function stderrListener(): Listener {
  let shownAt = Date.now();
  return {
    remark: (remark) => console.error(lineOf(remark)),
    progress(file, share, records) {
      if (share < 1 && Date.now() - shownAt < PROGRESS_MS) return;
      shownAt = Date.now();
      console.error(`${file}: ${Math.floor(share * 100)}%, ${records} records read`);
    },
  };
}

export function summaryOf(report: Report): string {
  const codes = (title: string, counts: Record<string, number>): [string, number][] =>
    Object.entries(counts).map(([code, count]) => [`${title} ${code}`, count]);
  const details: [string, number][] = [
    ['Donors without ID', report.withoutId],
    ['Deleted (STATUS DE)', report.deleted],
    ['Older than the facts in the directory', report.outdated],
    ['Rejected records', report.rejected],
    ['Messages woken', report.woken],
    ...codes('Finding', report.findings),
    ...codes('Note', report.notes).filter(([title]) => title !== 'Note NO_ID'),
  ];
  const some = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
  return [
    `Imported ${some(report.donors, 'donor')} and ${some(report.cords, 'cord unit')} from ${some(report.files, 'file')}.`,
    ...details.filter(([, count]) => count > 0).map(([title, count]) => `${title}: ${count}`),
  ].join('\n');
}
