import { Module } from '@nestjs/common';
import { HubModule } from '../hub/hub.module';
import { MonitoringModule } from '../monitoring/monitoring.module';
import { RepairsModule } from '../repairs/repairs.module';
import { Audit } from './access/audit';
import { AuditController } from './access/audit.controller';
import { Gate } from './access/gate';
import { Tokens } from './access/tokens';
import { AttachmentsController } from './attachments/attachments.controller';
import { RequestsController } from './attachments/requests.controller';
import { HubController } from './hub/hub.controller';
import { IntakeController } from './intake/intake.controller';
import { JournalReader } from './messages/journal-reader';
import { MendingController } from './messages/mending.controller';
import { HealthController } from './monitoring/health.controller';
import { MetricsController } from './monitoring/metrics.controller';
import { OpenApiController } from './openapi/openapi.controller';
import { PartnersController } from './search/partners.controller';
import { SearchController } from './search/search.controller';

/** The OpenAPI document lists the routes in the order of these controllers. */
@Module({
  imports: [HubModule, RepairsModule, MonitoringModule],
  controllers: [
    HealthController,
    MetricsController,
    IntakeController,
    HubController,
    SearchController,
    PartnersController,
    MendingController,
    OpenApiController,
    AttachmentsController,
    RequestsController,
    AuditController,
  ],
  providers: [Tokens, Audit, Gate, JournalReader],
  exports: [Tokens, Audit, Gate, JournalReader],
})
export class ApiModule {}
