import { Controller, Get, Header, Query } from '@nestjs/common';
import { Runtime } from '../../runtime/runtime';
import { type AuditLine, type AuditSearch, searchAudit } from './audit-search';
import type { Page } from '../search/search';
import { checked } from '../http/checked';
import { Audit } from './audit';
import { auditQuery } from './audit-query';
import { type Caller, Needs, Who } from './roles';

@Controller('api/v1/audit')
export class AuditController {
  constructor(
    private readonly runtime: Runtime,
    private readonly audit: Audit,
  ) {}

  @Get()
  @Needs('operator')
  @Header('cache-control', 'no-store')
  async search(@Query(checked(auditQuery)) search: AuditSearch, @Who() caller: Caller): Promise<Page<AuditLine>> {
    const page = await searchAudit(this.runtime.database, search);
    const filters = Object.keys(search).filter((key) => key !== 'limit');
    await this.audit.record(caller, 'audit.search', { filters });
    return page;
  }
}
