import { Body, Controller, Get, Header, HttpCode, Param, Post, Query, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { z } from 'zod';
import { decodeAs } from '../../common/charset';
import { type Confirmation, HubOutbox, type Offer } from '../../hub/http/hub-outbox';
import { Audit } from '../access/audit';
import { type Caller, Needs, Who } from '../access/roles';
import { checked } from '../http/checked';
import { confirmations, nextQuery, offerId, offersQuery } from './requests';

interface Listed {
  id: string;
  partner: string;
  number: number;
  type: string;
  createdAt: Date;
  charset: string;
  text: string;
  base64: string;
}

function listed({ entry: { id, partner, type, createdAt, content }, number, charset }: Offer): Listed {
  const text = decodeAs(content, charset);
  return { id, partner, number, type, createdAt, charset, text, base64: content.toString('base64') };
}

function raw(reply: FastifyReply, { entry, number, charset }: Offer): Buffer {
  void reply.headers({
    'content-type': `text/plain; charset=${charset}`,
    'x-content-type-options': 'nosniff',
    'emdis-id': entry.id,
    'emdis-partner': entry.partner,
    'emdis-number': number,
  });
  return entry.content;
}

@Controller('api/v1/hub')
export class HubController {
  constructor(
    private readonly outbox: HubOutbox,
    private readonly audit: Audit,
  ) {}

  @Get('messages')
  @Needs('hub')
  @Header('cache-control', 'no-store')
  async list(
    @Query(checked(offersQuery)) { limit, partner }: z.output<typeof offersQuery>,
    @Who() caller: Caller,
  ): Promise<{ items: Listed[] }> {
    const offers = await this.outbox.next(limit, partner);
    await this.record(caller, offers);
    return { items: offers.map(listed) };
  }

  @Get('next')
  @Needs('hub')
  @Header('cache-control', 'no-store')
  async next(
    @Query(checked(nextQuery)) { partner }: z.output<typeof nextQuery>,
    @Who() caller: Caller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Buffer | undefined> {
    const [offer] = await this.outbox.next(1, partner);
    if (!offer) return void reply.status(204);
    await this.record(caller, [offer]);
    return raw(reply, offer);
  }

  @Get('messages/:id')
  @Needs('hub')
  @Header('cache-control', 'no-store')
  async bytes(
    @Param('id', checked(offerId)) id: string,
    @Who() caller: Caller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Buffer> {
    const offer = await this.outbox.one(id);
    await this.record(caller, [offer]);
    return raw(reply, offer);
  }

  @Post('messages/:id/confirm')
  @Needs('hub')
  @HttpCode(200)
  async confirm(@Param('id', checked(offerId)) id: string, @Who() caller: Caller): Promise<Confirmation | undefined> {
    return (await this.outbox.confirm([id], caller))[0];
  }

  @Post('confirm')
  @Needs('hub')
  @HttpCode(200)
  async confirmMany(
    @Body(checked(confirmations)) { ids }: z.output<typeof confirmations>,
    @Who() caller: Caller,
  ): Promise<{ items: Confirmation[] }> {
    return { items: await this.outbox.confirm(ids, caller) };
  }

  /** An empty poll shows nothing, and would swamp the trail. */
  private async record(caller: Caller, offers: Offer[]): Promise<void> {
    if (offers.length === 0) return;
    await this.audit.record(caller, 'hub.fetch', { messages: offers.map(({ entry }) => entry.id) });
  }
}
