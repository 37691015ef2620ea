import { Module } from '@nestjs/common';
import { Health } from './health/health';
import { Metrics } from './metrics/metrics';

@Module({
  providers: [Health, Metrics],
  exports: [Health, Metrics],
})
export class MonitoringModule {}
