import { Module } from '@nestjs/common';
import { RelayModule } from './workers.module';
import { AccessModule } from '../api/access/access.module';
import { AttachmentsController } from '../api/attachments/attachments.controller';
import { RequestsController } from '../api/attachments/requests.controller';
import { CONSOLE_CONTROLLERS, CONSOLE_PROVIDERS } from '../console';
import { HealthController } from '../api/monitoring/health.controller';
import { Health } from '../monitoring/health/health';
import { HubController } from '../api/hub/hub.controller';
import { IntakeController } from '../api/intake/intake.controller';
import { JournalReader } from '../api/messages/journal-reader';
import { MendingController } from '../api/messages/mending.controller';
import { MetricsController } from '../api/monitoring/metrics.controller';
import { Metrics } from '../monitoring/metrics/metrics';
import { OpenApiController } from '../api/openapi/openapi.controller';
import { SearchController } from '../api/search/search.controller';

@Module({
  imports: [AccessModule, RelayModule],
  controllers: [
    HealthController,
    MetricsController,
    IntakeController,
    HubController,
    SearchController,
    MendingController,
    OpenApiController,
    AttachmentsController,
    RequestsController,
    ...CONSOLE_CONTROLLERS,
  ],
  providers: [JournalReader, Health, Metrics, ...CONSOLE_PROVIDERS],
})
export class OperationsModule {}
