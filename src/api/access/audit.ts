import type { Logger } from 'pino';
import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { summarise } from '../../common/failure';
import { Database } from '../../database/database';
import { appendAudit, type Caller, type Subject } from '../../journal/audit';
import { InjectLog } from '../../runtime/inject';

/** The caller wrote the path, so a part of it is kept only if it has the form of one of our ids. */
const OWN_ID = /^(\d{1,18}|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12})$/i;

export const idsOf = (items: readonly { id: string }[]): string[] => items.map(({ id }) => id);

function idsInPath({ params, routeOptions }: FastifyRequest): Subject {
  const [, kind, parameter = ''] = /\/(messages|correlations|attachments)\/:(\w+)/.exec(routeOptions.url ?? '') ?? [];
  const id = (params as Record<string, string | undefined>)[parameter] ?? '';
  return kind && OWN_ID.test(id) ? { [kind]: id.toUpperCase() } : {};
}

@Injectable()
export class Audit {
  private readonly turnedAway = new WeakSet<FastifyRequest>();

  constructor(
    @InjectLog() private readonly log: Logger,
    private readonly database: Database,
  ) {}

  /** Await it before the data is shown: what cannot be recorded is not shown. */
  record(caller: Caller, action: string, subject: Subject = {}): Promise<void> {
    return appendAudit(this.database, caller, action, subject);
  }

  /** A known caller was turned away. The refusal stands even if it cannot be recorded, and then the log has it. */
  async refused(caller: Caller, request: FastifyRequest, status: number): Promise<void> {
    // A route may record its own refusal, before the gate sees the answer.
    if (this.turnedAway.has(request)) return;
    this.turnedAway.add(request);
    const { method, routeOptions } = request;
    const subject = { status, route: `${method} ${routeOptions.url}`, ...idsInPath(request) };
    await this.record(caller, 'refused', subject).catch((error: unknown) => {
      this.log.warn({ caller: caller.name, subject, ...summarise(error) }, 'refusal not in the audit trail');
    });
  }
}
