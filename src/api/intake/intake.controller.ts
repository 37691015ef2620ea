import { Body, Controller, Headers, HttpCode, Post } from '@nestjs/common';
import { z } from 'zod';
import { HubIntake } from '../../hub/hub-intake';
import { type Caller, Needs, Who } from '../access/roles';
import { check } from '../http/checked';
import { INTAKE_ROUTE } from './raw-body';

const headersSchema = z.object({
  'idempotency-key': z.string().trim().max(255, 'Use at most 255 characters.').optional(),
});

@Controller()
export class IntakeController {
  constructor(private readonly intake: HubIntake) {}

  @Post(INTAKE_ROUTE)
  @Needs('hub')
  @HttpCode(202)
  accept(
    @Body() bytes: Buffer | undefined,
    @Headers() headers: unknown,
    @Who() caller: Caller,
  ): ReturnType<HubIntake['accept']> {
    const key = check(headersSchema, headers)['idempotency-key'];
    return this.intake.accept(
      bytes ?? Buffer.alloc(0),
      key || undefined,
      caller.role === 'operator' ? caller : undefined,
    );
  }
}
