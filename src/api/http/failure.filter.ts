import type { Logger } from 'pino';
import { STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { ErrorCode } from '../../common/codes';
import { type FailureSummary, summarise } from '../../common/failure';
import type { Settings } from '../../config/settings';

const STATUS_OF_CODE: Partial<Record<ErrorCode, number>> = {
  BAD_REQUEST: 400,
  EMPTY_BODY: 400,
  UNAUTHORIZED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  IDEMPOTENCY_CONFLICT: 409,
  PARTNER_UNKNOWN: 409,
  NOT_RETRYABLE: 409,
  CORRECTION_REFUSED: 409,
  TOO_MANY_GUESSES: 429,
  SIGN_ON_FAILED: 502,
  NOT_DISCARDABLE: 409,
  IN_FLIGHT: 409,

  CANCELLED_SINCE: 409,
  DOUBT_NOT_CLEARABLE: 409,
  DONOR_CONTRADICTION: 409,
  DONOR_IN_USE: 409,
  LINK_REFUSED: 409,
  OWNER_UNCLEAR: 400,
  REQUEST_DENIED: 409,
  REQUEST_NOT_POSTED: 409,
  NOT_AN_OPEN_CORD_REPORT: 409,
  RESERVATION_STANDS: 409,
  CORD_INCOMPLETE: 409,
  ATTACHMENT_TOO_LARGE: 413,
  ATTACHMENT_NOT_PDF: 415,
  ATTACHMENT_COUNT: 422,
  NO_COUNTERPART: 422,
  DATABASE_DOWN: 503,
  DATABASE_BUSY: 503,
  DATABASE_BEHIND: 503,
  SPOOL_FOREIGN: 503,
  SPOOL_MARK_MISSING: 503,
  ENCRYPTION_KEY_MISSING: 503,
};

export const statusOf = (code: ErrorCode): number => STATUS_OF_CODE[code] ?? 500;

const HEADERS_OF_STATUS: Record<number, Record<string, string>> = {
  401: { 'www-authenticate': 'Bearer' },
  429: { 'retry-after': '10' },
  503: { 'retry-after': '5' },
};

/** Answers every error as `{code, cause}`, in our own words. */
@Catch()
export class FailureFilter implements ExceptionFilter {
  constructor(
    private readonly settings: Settings,
    private readonly log: Logger,
  ) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    const { status, ...failure } = this.describe(error);
    if (status === 500) this.log.error({ route: reply.routeOptions.url, ...failure }, 'request failed');
    // Fastify would hang up, and a hub that is still sending would see a reset instead of the reason.
    if (status === 413) reply.removeHeader('connection');
    void reply
      .status(status)
      .headers(HEADERS_OF_STATUS[status] ?? {})
      .send(failure);
  }

  private describe(error: unknown): FailureSummary & { status: number } {
    const status = frameworkStatus(error);
    if (status === 413) {
      const limit = this.settings.BRIDGE_MAX_BYTES;
      return { status, code: 'TOO_LARGE', cause: `The body is over ${limit} bytes, the limit in BRIDGE_MAX_BYTES.` };
    }
    if (status < 500) return { status, code: 'BAD_REQUEST', cause: `${STATUS_CODES[status]}.` };
    const failure = summarise(error);
    return { status: statusOf(failure.code), ...failure };
  }
}

/** For an address that the router cannot read, which reaches no filter. Fastify's own answer would quote it. */
export function refuseUrl(_error: Error, _request: unknown, reply: FastifyReply): void {
  void reply.status(400).send({ code: 'BAD_REQUEST', cause: 'The URL is malformed or too long.' });
}

function frameworkStatus(error: unknown): number {
  if (error instanceof HttpException) return error.getStatus();
  return error instanceof Error && 'statusCode' in error ? Number(error.statusCode) : 500;
}
