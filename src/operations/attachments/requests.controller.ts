import { Body, Controller, Headers, HttpCode, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { OperatorActions, type Sent } from '../../relay/operator/operator-actions';
import { checked } from '../http/checked';
import { readUpload } from './form';

const correlationId = checked(z.string().regex(/^[1-9]\d{0,17}$/, 'Give the `id` from /api/v1/correlations.'));

@Controller('api/v1/correlations/:id')
export class RequestsController {
  constructor(private readonly actions: OperatorActions) {}

  @Post('attachments')
  @HttpCode(202)
  async attach(
    @Param('id', correlationId) id: string,
    @Body() body: unknown,
    @Headers('content-type') type?: string,
  ): Promise<Sent> {
    return this.actions.attach(id, await readUpload(body, type));
  }

  @Post('close')
  @HttpCode(200)
  close(@Param('id', correlationId) id: string): Promise<{ id: string }> {
    return this.actions.close(id);
  }
}
