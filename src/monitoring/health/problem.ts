import type { Mappings } from '../../config/mapping';
import { remedyFor } from '../runbook';
import { partnerName, UNKNOWN } from './public-names';

/** One thing that is wrong, as the status, the console and a notice have it. It holds no id and no personal data. */
export interface Problem {
  kind: string;
  /** Tells it from the others of its kind, and stays the same for as long as it lasts. */
  about?: string;
  /** What is wrong and what to do. */
  text: string;
  count?: number;
  /** Rises when a new case joins it. Without it, only the problem's beginning is news. */
  newest?: number;
  /** When it began, if that is known, in milliseconds since 1970. */
  since?: number;
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export function span(seconds: number): string {
  if (seconds < 120) return `${Math.round(seconds)} seconds`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} minutes` : `${Math.round(seconds / 3600)} hours`;
}

export function advice(code: string | null): string {
  const entry = remedyFor(code ?? '');
  return entry ? `${entry.meaning} ${entry.remedy}` : 'The log has the cause.';
}

export function whose(partner: string, mappings: Pick<Mappings, 'partners'>): string {
  return partnerName(mappings, partner) === UNKNOWN ? 'no known partner' : `partner ${partner}`;
}
