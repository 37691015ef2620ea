import { Controller, Get, Header } from '@nestjs/common';
import { Registry } from 'prom-client';
import { Needs } from '../access/roles';
import { Metrics } from '../../monitoring/metrics/metrics';

@Controller('metrics')
export class MetricsController {
  constructor(private readonly metrics: Metrics) {}

  @Get()
  @Needs('open')
  @Header('content-type', Registry.PROMETHEUS_CONTENT_TYPE)
  scrape(): Promise<string> {
    return this.metrics.text();
  }
}
