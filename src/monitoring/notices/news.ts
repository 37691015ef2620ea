import { counted, type Problem } from '../health/problem';
import type { Notice } from './send-notice';

/** How each problem stood when people last heard of it, by its key. */
export type Reported = Record<string, Pick<Problem, 'count' | 'newest'>>;

export const keyOf = ({ kind, about = '' }: Problem): string => `${kind} ${about}`.trim();

export function isNews(problem: Problem, reported: Reported): boolean {
  const before = reported[keyOf(problem)];
  if (!before) return true;
  const { count = 0, newest } = problem;
  return newest !== undefined && (newest > (before.newest ?? 0) || count > (before.count ?? 0));
}

/** Forgets what has ended, so that it is news when it comes back. `untold` problems stay as they were last reported. */
export function reportedAfter(problems: readonly Problem[], untold: readonly Problem[], before: Reported): Reported {
  const after: Reported = {};
  for (const problem of problems) {
    const { count, newest } = problem;
    const stood = untold.includes(problem) ? before[keyOf(problem)] : { count, newest };
    if (stood) after[keyOf(problem)] = stood;
  }
  return after;
}

export function noticeOf(news: readonly Problem[], hub: string, publicUrl: string | undefined): Notice {
  const kinds = [...new Set(news.map(({ kind }) => kind))].join(', ');
  const subject = `emdis-bridge ${hub}: ${counted(news.length, 'new problem')} (${kinds})`;
  const link = publicUrl ? [`${publicUrl.replace(/\/+$/, '')}/console`] : [];
  const text = [subject, ...news.map((problem) => problem.text), ...link].join('\n\n');
  return { hub, subject, text, problems: news.map(({ kind, text, count }) => ({ kind, text, count })) };
}
