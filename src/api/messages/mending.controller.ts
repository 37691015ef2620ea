import { Body, Controller, HttpCode, Param, Post } from '@nestjs/common';
import type { z } from 'zod';
import type { Discarded } from '../../repairs/discard';
import type { Linked } from '../../repairs/link';
import { OperatorActions } from '../../repairs/operator-actions';
import type { Retried } from '../../repairs/retry';
import { type Caller, Who } from '../access/roles';
import { checked } from '../http/checked';
import { discardBody, donorLinkBody, requestLinkBody, retryBody, rowId } from './bodies';

/** Only for operators, as is every route that names no role. */
@Controller('api/v1')
export class MendingController {
  constructor(private readonly actions: OperatorActions) {}

  @Post('messages/:id/retry')
  @HttpCode(200)
  retry(@Param('id', checked(rowId)) id: string, @Who() caller: Caller): Promise<{ id: string }> {
    return this.actions.retry(id, caller);
  }

  @Post('messages/retry')
  @HttpCode(200)
  retryHeld(@Body(checked(retryBody)) held: z.output<typeof retryBody>, @Who() caller: Caller): Promise<Retried> {
    return this.actions.retryHeld(held, caller);
  }

  @Post('messages/:id/discard')
  @HttpCode(200)
  discard(
    @Param('id', checked(rowId)) id: string,
    @Body(checked(discardBody)) { reason }: z.output<typeof discardBody>,
    @Who() caller: Caller,
  ): Promise<Discarded> {
    return this.actions.discard(id, reason, caller);
  }

  @Post('messages/:id/clear-doubt')
  @HttpCode(200)
  clearDoubt(@Param('id', checked(rowId)) id: string, @Who() caller: Caller): Promise<{ id: string }> {
    return this.actions.clearDoubt(id, caller);
  }

  @Post('donors/link')
  @HttpCode(200)
  linkDonor(
    @Body(checked(donorLinkBody)) { donorId, grid, cordId = '', ...rest }: z.output<typeof donorLinkBody>,
    @Who() caller: Caller,
  ): Promise<Linked> {
    const donor = { id: donorId, type: grid ? 'adult' : 'cbu', connectId: grid ?? cordId } as const;
    return this.actions.linkDonor({ ...donor, ...rest }, caller);
  }

  @Post('searches/start')
  @HttpCode(200)
  startSearches(@Who() caller: Caller): Promise<{ started: number }> {
    return this.actions.startSearches(caller);
  }

  @Post('correlations/:id/link')
  @HttpCode(200)
  linkRequest(
    @Param('id', checked(rowId)) id: string,
    @Body(checked(requestLinkBody)) { referenceMessageId, replace }: z.output<typeof requestLinkBody>,
    @Who() caller: Caller,
  ): Promise<Linked> {
    return this.actions.linkRequest(id, referenceMessageId, replace, caller);
  }
}
