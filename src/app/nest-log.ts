import type { LoggerService } from '@nestjs/common';
import type { Logger } from 'pino';
import { summarise } from '../common/failure';

/** Puts Nest's own lines into the JSON log. They tell of its wiring, so they rank below the gateway's. */
export class NestLog implements LoggerService {
  constructor(private readonly target: Logger) {}

  log(message: unknown): void {
    if (typeof message === 'string') this.target.debug({ source: 'nest' }, message);
  }

  warn(message: unknown): void {
    if (typeof message === 'string') this.target.warn({ source: 'nest' }, message);
  }

  /** Nest hands over an error or its text, and either may quote data. */
  error(error: unknown): void {
    this.target.error({ source: 'nest', ...summarise(error) }, 'framework error');
  }
}
