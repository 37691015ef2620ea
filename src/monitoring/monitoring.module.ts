import { Module } from '@nestjs/common';
import { Expiries } from './health/expiries';
import { Health } from './health/health';
import { Metrics } from './metrics/metrics';

@Module({
  providers: [Expiries, Health, Metrics],
  exports: [Health, Metrics],
})
export class MonitoringModule {}
