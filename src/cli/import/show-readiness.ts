import type { Counts, Readiness, Reason } from '../../import/dry-run/readiness';
import type { Report } from '../../import/report';
import { detailsOf } from './show';

const HEADINGS = { refused: 'Would be refused', held: 'Would be held', notJudged: 'Not judged' };

/** Rounded down, so that 100% means all. */
const percent = ({ share }: Counts): string => (share === null ? '-' : `${Math.floor(share * 1000 + 1e-9) / 10}%`);

function tableOf({ partners }: Readiness): string[] {
  const line = (partner: string, type: string, ...cells: (string | number)[]): string =>
    partner.padEnd(9) + type.padEnd(10) + cells.map((cell) => String(cell).padStart(12)).join('');
  const row = (partner: string, type: string, counts: Counts): string =>
    line(partner, type, percent(counts), counts.passed, counts.refused, counts.held, counts.notJudged);
  const sorted = <T>(table: Record<string, T>): [string, T][] =>
    Object.entries(table).sort(([a], [b]) => a.localeCompare(b));
  const rows = sorted(partners).flatMap(([code, all]) => [
    row(code, 'all', all),
    ...sorted(all.types).map(([type, counts]) => row('', type, counts)),
  ]);
  return rows.length > 0
    ? ['', line('Partner', 'Type', 'Share', 'Pass', 'Refused', 'Held', 'Not judged'), ...rows]
    : [];
}

const linesOf = ({ count, type, code, cause, examples }: Reason): string[] => [
  `  ${count} ${type}, ${code}: ${cause}`,
  ...examples.map((example) => `      ${example}`),
];

export function readinessOf(readiness: Readiness, report: Report): string {
  const { passed, refused, held, received, reasons } = readiness;
  const sections = Object.entries(HEADINGS).flatMap(([verdict, heading]) => {
    const lines = reasons.filter((reason) => reason.verdict === verdict).flatMap(linesOf);
    return lines.length > 0 ? ['', `${heading}:`, ...lines] : [];
  });
  const judged = passed + refused + held;
  const leftOut = report.history.rejected + report.history.unmapped;
  return [
    judged > 0
      ? `${percent(readiness)} would pass: ${passed} of the ${judged} statements of the hub's that were judged.`
      : "No statement of the hub's could be judged.",
    ...(leftOut > 0
      ? [`Not in that share: ${leftOut} that cannot be read, or have no partner with a mapping file.`]
      : []),
    ...tableOf(readiness),
    ...sections,
    '',
    `Received statements, which set the scene and are not judged: ${received}`,
    ...(report.records > 0 ? [`Donors and cord units from inventory: ${report.donors + report.cords}`] : []),
    ...detailsOf(report),
    "This dry run changed nothing. It ignores keepOnEmdis, and cannot apply WMDA's or a partner's own checks.",
  ].join('\n');
}
