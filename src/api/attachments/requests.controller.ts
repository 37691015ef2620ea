import { Body, Controller, Headers, HttpCode, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { OperatorActions } from '../../repairs/operator-actions';
import type { Sent } from '../../repairs/request-actions';
import { type Caller, Needs, Who } from '../access/roles';
import { checked } from '../http/checked';
import { parseForm, uploadOf } from './form';

const correlationId = checked(z.string().regex(/^[1-9]\d{0,17}$/, 'Give the `id` from /api/v1/correlations.'));

@Controller('api/v1/correlations/:id')
export class RequestsController {
  constructor(private readonly actions: OperatorActions) {}

  @Post('attachments')
  @Needs('operator')
  @HttpCode(202)
  async attach(
    @Param('id', correlationId) id: string,
    @Who() caller: Caller,
    @Body() body: unknown,
    @Headers('content-type') type?: string,
  ): Promise<Sent> {
    return this.actions.attach(id, await uploadOf(await parseForm(body, type)), caller);
  }

  @Post('close')
  @Needs('operator')
  @HttpCode(200)
  close(@Param('id', correlationId) id: string, @Who() caller: Caller): Promise<{ id: string }> {
    return this.actions.close(id, caller);
  }
}
