import { Module } from '@nestjs/common';
import { RelayModule } from '../relay/relay.module';
import { HealthController } from './health/health.controller';
import { Health } from './health/health';
import { IntakeController } from './intake/intake.controller';
import { SearchController } from './search/search.controller';

@Module({
  imports: [RelayModule],
  controllers: [HealthController, IntakeController, SearchController],
  providers: [Health],
})
export class OperationsModule {}
