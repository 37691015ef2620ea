import { stringifyJson } from '../../match-connect/json';
import type { Account } from '../../translation/core/outcome';
import type { Output, Report } from './conversation';

/** One line, in the form that editors jump to. */
export function headline({ file, line, type, state, code, cause }: Report): string {
  const what = [type === 'unknown' ? undefined : type, state, code].filter(Boolean).join(' ');
  return [`${file}:${line}`, what, cause].filter(Boolean).join(': ');
}

function accountLines({ carried, text, remembered, dropped, changed, notes = [] }: Account): string[] {
  const lists = {
    carried,
    'carried as text': text,
    remembered,
    changed: changed?.map(({ field, how }) => `${field} (${how})`),
    dropped,
  };
  const fates = Object.entries(lists).flatMap(([fate, names]) => (names ? `  ${fate}: ${names.join(', ')}` : []));
  return [...fates, ...notes.map((note) => `  note: ${note}`)];
}

function outputLines(output: Output): string[] {
  if (output.to === 'hub') return ['', `To the hub, from ${output.partner}:`, output.fml.trimEnd()];
  if (output.to === 'emdis') return ['', `To the old ECS, for ${output.partner}:`, output.fml.trimEnd()];
  const { path, body, wmdaId, referenceMessageId } = output;
  const id = wmdaId === undefined ? `referenceMessageId ${referenceMessageId}` : `wmdaId ${wmdaId}`;
  return ['', `To WMDA, ${path} (made-up ${id}):`, stringifyJson(body, 2)];
}

function reportLines(report: Report): string[] {
  const remedy = report.remedy ? [`  ${report.remedy}`] : [];
  return [headline(report), ...remedy, ...accountLines(report.account), ...report.outputs.flatMap(outputLines), ''];
}

export function showReports(reports: readonly Report[]): string {
  const states = [...new Set(reports.map(({ state }) => state))];
  const counts = states.map((state) => `${reports.filter((report) => report.state === state).length} ${state}`);
  const text = [...reports.flatMap(reportLines), `${counts.join(', ')}.`].join('\n');
  // A field name from a partner must not steer the terminal.
  return text.replace(/\r\n/g, '\n').replace(/[^\P{Cc}\n]/gu, ' ');
}
