import { Controller, Get } from '@nestjs/common';
import { Needs } from '../access/roles';
import { Health, type Status } from '../../monitoring/health/health';

@Controller('health')
export class HealthController {
  constructor(private readonly health: Health) {}

  @Get('live')
  @Needs('open')
  live(): { status: 'ok' } {
    return { status: 'ok' };
  }

  @Get('ready')
  @Needs('open')
  async ready(): Promise<{ status: 'ok' }> {
    await this.health.requireDatabase();
    return { status: 'ok' };
  }

  /** Always 200: it is for people and dashboards, and no probe should restart the gateway over it. */
  @Get('status')
  @Needs('open')
  status(): Promise<Status> {
    return this.health.status();
  }
}
