import { summarise } from '../../common/failure';
import { ConfigError, type Mistake } from '../../config/config-error';
import { remedyFor } from '../../monitoring/runbook';

export interface Finding {
  check: string;
  cause: string;
  remedy: string;
}

export interface Check {
  name: string;
  result: 'ok' | 'finding' | 'skipped';
  /** What was seen, or why the check was skipped. */
  note?: string;
}

/** Collects what the checks have found. One that fails never keeps the next from running. */
export class Examination {
  readonly checks: Check[] = [];
  readonly findings: Finding[] = [];

  /** `look` says what it has seen, or throws. Gives whether it passed. */
  async check(name: string, look: () => string | Promise<string>): Promise<boolean> {
    try {
      this.checks.push({ name, result: 'ok', note: await look() });
      return true;
    } catch (error) {
      const { code, cause } = summarise(error);
      const mistakes =
        error instanceof ConfigError ? error.mistakes : [{ cause, remedy: remedyFor(code)?.remedy ?? '' }];
      this.checks.push({ name, result: 'finding' });
      for (const { file, line, key, cause, remedy } of mistakes as Mistake[]) {
        const place = file && line ? `${file}:${line}` : file;
        this.findings.push({ check: name, cause: [place, key, cause].filter(Boolean).join(': '), remedy });
      }
      return false;
    }
  }

  skip(name: string, note: string): void {
    this.checks.push({ name, result: 'skipped', note });
  }
}

/** Ends a check with these findings, if there are any. */
export function report(mistakes: readonly Mistake[]): void {
  if (mistakes.length > 0) throw new ConfigError(mistakes);
}
