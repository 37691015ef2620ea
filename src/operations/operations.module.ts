import { Module } from '@nestjs/common';
import { RelayModule } from '../relay/relay.module';
import { AccessModule } from './access/access.module';
import { AttachmentsController } from './attachments/attachments.controller';
import { RequestsController } from './attachments/requests.controller';
import { HealthController } from './health/health.controller';
import { Health } from './health/health';
import { HubController } from './hub/hub.controller';
import { IntakeController } from './intake/intake.controller';
import { MetricsController } from './metrics/metrics.controller';
import { Metrics } from './metrics/metrics';
import { SearchController } from './search/search.controller';

@Module({
  imports: [AccessModule, RelayModule],
  controllers: [
    HealthController,
    MetricsController,
    IntakeController,
    HubController,
    SearchController,
    AttachmentsController,
    RequestsController,
  ],
  providers: [Health, Metrics],
})
export class OperationsModule {}
