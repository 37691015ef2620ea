import { Controller, Get, Param, type PipeTransform, Post, Query, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Audit } from '../api/access/audit';
import { Needs } from '../api/access/roles';
import { check } from '../api/http/checked';
import { discardBody } from '../api/messages/bodies';
import { JournalReader } from '../api/messages/journal-reader';
import { Failure } from '../common/failure';
import { OperatorActions } from '../repairs/operator-actions';
import { idsOf } from './filters';
import { HOME, link } from './markup/links';
import { conversationPage } from './pages/conversation';
import { framed } from './pages/layout';
import { messagePage } from './pages/message';
import { ownForm } from './session/csrf';
import { SignedIn } from './session/session-guard';
import type { Session } from './session/sessions';

/** A match list makes hundreds of deliveries. The rest are a link away. */
const MOST_BODIES = 6;

const number: PipeTransform<string, string> = {
  transform(id) {
    if (/^[1-9]\d{0,17}$/.test(id)) return id;
    throw new Failure('NOT_FOUND', 'There is no such page.');
  },
};

/** One request or one message, and what an operator does to it. */
@Controller(HOME)
export class DetailsController {
  constructor(
    private readonly reader: JournalReader,
    private readonly actions: OperatorActions,
    private readonly audit: Audit,
  ) {}

  @Get('correlations/:id')
  @Needs('viewer')
  async conversation(@SignedIn() session: Session, @Param('id', number) id: string): Promise<string> {
    const conversation = await this.reader.conversation(id);
    const { partner, refCode } = conversation.correlation;
    const found = await this.reader.attachments({ refCode, limit: 100 });
    const files = found.items.filter((file) => file.partner === partner);
    const subject = { correlation: id, messages: idsOf(conversation.items), attachments: idsOf(files) };
    await this.audit.record(session.caller, 'correlation.show', subject);
    return framed(conversationPage(conversation, files), session);
  }

  @Get('messages/:id')
  @Needs('viewer')
  async message(
    @SignedIn() session: Session,
    @Param('id', number) id: string,
    @Query('after') after: unknown,
  ): Promise<string> {
    const entry = await this.reader.show(id);
    const beside = entry.source ? [entry.source] : entry.deliveries.slice(0, MOST_BODIES);
    const family = [entry, ...(await Promise.all(beside.map((other) => this.reader.show(other.id))))];
    await this.audit.record(session.caller, 'message.show', { messages: idsOf([...family, ...entry.deliveries]) });
    return framed(messagePage(entry, family, session, after === 'retry'), session);
  }

  @Post('messages/:id/retry')
  @Needs('operator')
  async retry(
    @SignedIn() { caller, formToken }: Session,
    @Param('id', number) id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    ownForm(reply.request, formToken);
    await this.actions.retry(id, caller);
    void reply.redirect(link(['messages', id], { after: 'retry' }), 303);
  }

  @Post('messages/:id/discard')
  @Needs('operator')
  async discard(
    @SignedIn() { caller, formToken }: Session,
    @Param('id', number) id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { reason } = check(discardBody, { reason: ownForm(reply.request, formToken).get('reason') });
    await this.actions.discard(id, reason, caller);
    void reply.redirect(link(['messages', id]), 303);
  }

  @Post('messages/:id/clear-doubt')
  @Needs('operator')
  async clearDoubt(
    @SignedIn() { caller, formToken }: Session,
    @Param('id', number) id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    ownForm(reply.request, formToken);
    await this.actions.clearDoubt(id, caller);
    void reply.redirect(link(['messages', id]), 303);
  }
}
