import type { FileLocation } from '../report';

export type Verdict = 'passed' | 'refused' | 'held' | 'notJudged';

export type Counts = Record<Verdict, number> & {
  /** Of those that were judged, the part that passed, from 0 to 1. */
  share: number | null;
};

/** Statements that fare alike. It holds no value from any of them. */
export interface Reason {
  verdict: Verdict;
  code: string;
  type: string;
  /** The first field that the cause names. */
  field?: string;
  cause: string;
  count: number;
  examples: string[];
}

export interface Judged {
  partner: string;
  type: string;
  location: FileLocation;
}

/** The output of `--dry-run --json`, under `readiness`. */
export interface Readiness extends Counts {
  received: number;
  partners: Record<string, Counts & { types: Record<string, Counts> }>;
  reasons: Reason[];
}

const EXAMPLES = 3;
const FIELD = /\b(?!EMDIS|FML|WMDA|HLA\b|GRID\b|PAT_UPD|NEW_ADD|DONOR_CB)[A-Z][A-Z\d_]{2,}\b/;

const noCounts = (): Counts => ({ passed: 0, refused: 0, held: 0, notJudged: 0, share: null });

export class Tally {
  readonly readiness: Readiness = { ...noCounts(), received: 0, partners: {}, reasons: [] };
  private readonly reasons = new Map<string, Reason>();

  add({ partner, type, location }: Judged, verdict: Verdict, code = '', cause = ''): void {
    const ofPartner = (this.readiness.partners[partner] ??= { ...noCounts(), types: {} });
    for (const counts of [this.readiness, ofPartner, (ofPartner.types[type] ??= noCounts())]) {
      counts[verdict]++;
      const judged = counts.passed + counts.refused + counts.held;
      counts.share = judged > 0 ? counts.passed / judged : null;
    }
    if (verdict === 'passed') return;
    const field = verdict === 'notJudged' ? undefined : FIELD.exec(cause)?.[0];
    const key = [verdict, code, type, field].join(' ');
    const reason = this.reasons.get(key) ?? { verdict, code, type, field, cause, count: 0, examples: [] };
    this.reasons.set(key, reason);
    if (reason.count++ < EXAMPLES) reason.examples.push(`${location.file}:${location.line}`);
  }

  result(): Readiness {
    return { ...this.readiness, reasons: [...this.reasons.values()].sort((a, b) => b.count - a.count) };
  }
}
