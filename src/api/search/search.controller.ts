import { Controller, Get, Header, Param, Query } from '@nestjs/common';
import { CorrelationRow, JournalEntry } from '../../journal/entities';
import { Audit, idsOf } from '../access/audit';
import { type Caller, Needs, Who } from '../access/roles';
import { checked } from '../http/checked';
import { rowId } from '../messages/bodies';
import { type Conversation, JournalReader, type MessageDetail } from '../messages/journal-reader';
import { correlationsQuery, messagesQuery } from './queries';
import type { CorrelationSearch, MessageSearch, Page } from './search';

const filtersOf = (search: object): string[] => Object.keys(search).filter((name) => name !== 'limit');

@Controller('api/v1')
export class SearchController {
  constructor(
    private readonly reader: JournalReader,
    private readonly audit: Audit,
  ) {}

  @Get('messages')
  @Needs('viewer')
  @Header('cache-control', 'no-store')
  async messages(
    @Query(checked(messagesQuery)) search: MessageSearch,
    @Who() caller: Caller,
  ): Promise<Page<JournalEntry>> {
    const page = await this.reader.search(search);
    await this.audit.record(caller, 'message.search', { filters: filtersOf(search), messages: idsOf(page.items) });
    return page;
  }

  @Get('messages/:id')
  @Needs('viewer')
  @Header('cache-control', 'no-store')
  async show(@Param('id', checked(rowId)) id: string, @Who() caller: Caller): Promise<MessageDetail> {
    const shown = await this.reader.show(id);
    await this.audit.record(caller, 'message.show', { message: id });
    return shown;
  }

  @Get('correlations')
  @Needs('viewer')
  @Header('cache-control', 'no-store')
  async correlations(
    @Query(checked(correlationsQuery)) search: CorrelationSearch,
    @Who() caller: Caller,
  ): Promise<Page<CorrelationRow>> {
    const page = await this.reader.correlations(search);
    const subject = { filters: filtersOf(search), correlations: idsOf(page.items) };
    await this.audit.record(caller, 'correlation.search', subject);
    return page;
  }

  @Get('correlations/:id')
  @Needs('viewer')
  @Header('cache-control', 'no-store')
  async conversation(@Param('id', checked(rowId)) id: string, @Who() caller: Caller): Promise<Conversation> {
    const conversation = await this.reader.conversation(id);
    await this.audit.record(caller, 'correlation.show', { correlation: id, messages: idsOf(conversation.items) });
    return conversation;
  }
}
