import type { ErrorCode } from './codes';
import { errorCode } from './error-code';

/** A failure with a stable code. Its message is ours and holds no personal data, so it may be logged. */
export class Failure extends Error {
  override readonly cause: string;

  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message);
    this.cause = message;
  }
}

export interface FailureSummary {
  code: ErrorCode;
  cause: string;
}

/** What may be logged of an error. A library's message can quote the data it choked on, so it is left out. */
export function summarise(error: unknown): FailureSummary {
  if (error instanceof Failure) return { code: error.code, cause: error.message };
  if (!(error instanceof Error)) return { code: 'INTERNAL', cause: 'Something other than an error was thrown.' };
  const code = errorCode(error);
  const frames = (error.stack ?? '').replace(error.message, '');
  const place = /([\w.-]+\/[\w.-]+:\d+):\d+\)?$/m.exec(frames)?.[1];
  return { code: 'INTERNAL', cause: `${error.name}${code ? ` ${code}` : ''}${place ? ` at ${place}` : ''}` };
}
