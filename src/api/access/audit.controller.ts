import { Controller, Get, Header, Query } from '@nestjs/common';
import { AuditLine } from '../../journal/entities';
import { checked } from '../http/checked';
import { JournalReader } from '../messages/journal-reader';
import type { Page } from '../search/search';
import { Audit } from './audit';
import { auditQuery } from './audit-query';
import type { AuditSearch } from './audit-search';
import { type Caller, Needs, Who } from './roles';

@Controller('api/v1/audit')
export class AuditController {
  constructor(
    private readonly reader: JournalReader,
    private readonly audit: Audit,
  ) {}

  @Get()
  @Needs('operator')
  @Header('cache-control', 'no-store')
  async search(@Query(checked(auditQuery)) search: AuditSearch, @Who() caller: Caller): Promise<Page<AuditLine>> {
    const page = await this.reader.auditTrail(search);
    const filters = Object.keys(search).filter((key) => key !== 'limit');
    await this.audit.record(caller, 'audit.search', { filters });
    return page;
  }
}
