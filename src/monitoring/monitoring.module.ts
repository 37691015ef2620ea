import { Module } from '@nestjs/common';
import { Expiries } from './health/expiries';
import { Health } from './health/health';
import { Metrics } from './metrics/metrics';
import { Notices } from './notices/notices';

@Module({
  providers: [Expiries, Health, Metrics, Notices],
  exports: [Health, Metrics],
})
export class MonitoringModule {}
