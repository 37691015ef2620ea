import { Module } from '@nestjs/common';
import { RelayModule } from '../relay/relay.module';
import { AccessModule } from './access/access.module';
import { AttachmentsController } from './attachments/attachments.controller';
import { RequestsController } from './attachments/requests.controller';
import { CONSOLE_CONTROLLERS, CONSOLE_PROVIDERS } from './console';
import { HealthController } from './health/health.controller';
import { Health } from './health/health';
import { HubController } from './hub/hub.controller';
import { IntakeController } from './intake/intake.controller';
import { JournalReader } from './messages/journal-reader';
import { MendingController } from './messages/mending.controller';
import { MetricsController } from './metrics/metrics.controller';
import { Metrics } from './metrics/metrics';
import { OpenApiController } from './openapi/openapi.controller';
import { SearchController } from './search/search.controller';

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
