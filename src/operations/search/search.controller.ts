import { Controller, Get, Header, Query } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Runtime } from '../../relay/runtime';
import type { CorrelationRow } from '../../store/entities/correlation-row';
import type { JournalEntry } from '../../store/entities/journal-entry';
import {
  type CorrelationSearch,
  type MessageSearch,
  type Page,
  searchCorrelations,
  searchMessages,
} from '../../store/search';
import { ping } from '../../store/status';
import { checked } from '../http/checked';
import { correlationsQuery, messagesQuery } from './queries';

@Controller('api/v1')
export class SearchController {
  constructor(
    private readonly runtime: Runtime,
    private readonly dataSource: DataSource,
  ) {}

  @Get('messages')
  @Header('cache-control', 'no-store')
  messages(@Query(checked(messagesQuery)) search: MessageSearch): Promise<Page<JournalEntry>> {
    return searchMessages(this.dataSource, search).catch((error: unknown) => this.explain(error));
  }

  @Get('correlations')
  @Header('cache-control', 'no-store')
  correlations(@Query(checked(correlationsQuery)) search: CorrelationSearch): Promise<Page<CorrelationRow>> {
    return searchCorrelations(this.dataSource, search).catch((error: unknown) => this.explain(error));
  }

  /** TypeORM does not tell an outage from a faulty query. The ping does: it fails with DATABASE_DOWN. */
  private async explain(error: unknown): Promise<never> {
    await ping(this.runtime.database);
    throw error;
  }
}
