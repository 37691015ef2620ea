import { Controller, Param, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Needs } from '../api/access/roles';
import { parseForm, uploadOf } from '../api/attachments/form';
import { check } from '../api/http/checked';
import { statusOf } from '../api/http/failure.filter';
import { discardBody } from '../api/messages/bodies';
import { Failure } from '../common/failure';
import type { Mappings } from '../config/mapping';
import { Database } from '../database/database';
import { OperatorActions } from '../repairs/operator-actions';
import type { Preview } from '../repairs/preview';
import type { Part } from './markup/html';
import { InjectMappings } from '../runtime/inject';
import { pageNumber } from './filters';
import { HOME, link } from './markup/links';
import { consequences } from './markup/preview';
import { MENDING_ACTIONS } from './mending-actions';
import { framed } from './pages/layout';
import { proposalPage } from './pages/mending';
import { ownForm, requireOwnForm } from './session/csrf';
import { SignedIn } from './session/session-guard';
import type { Session } from './session/sessions';

/** What an operator does in the console. */
@Controller(HOME)
export class MendingPagesController {
  constructor(
    @InjectMappings() private readonly mappings: Mappings,
    private readonly database: Database,
    private readonly actions: OperatorActions,
  ) {}

  /** The first post shows what would follow, and the second does it. */
  @Post('mend/:action')
  @Needs('operator')
  async mend(@SignedIn() session: Session, @Param('action') name: string, @Res() reply: FastifyReply): Promise<void> {
    const { caller, formToken } = session;
    const fields = ownForm(reply.request, formToken);
    const action = Object.hasOwn(MENDING_ACTIONS, name) && MENDING_ACTIONS[name]?.(fields, formToken, this.mappings);
    if (!action) throw new Failure('NOT_FOUND', 'There is no such action.');
    const tryOut = async (): Promise<Preview<Part>> => {
      const preview = await this.actions.preview(caller, action.work);
      const objection = action.objection?.(preview);
      if (objection) throw new Failure('CORRECTION_REFUSED', objection);
      return preview;
    };
    if (fields.has('confirmed')) {
      if (action.objection) await tryOut();
      await this.actions.run(caller, action.work);
      return void reply.redirect(action.back, 303);
    }
    fields.delete('csrf');
    const shown = await tryOut().then(
      (preview) => ({
        status: 200,
        summary: preview.result,
        outcome: consequences(preview, this.mappings, action.unfolded),
      }),
      (error: unknown) => {
        if (!(error instanceof Failure) || statusOf(error.code) >= 500) throw error;
        return { status: statusOf(error.code), summary: undefined, outcome: error.cause };
      },
    );
    const proposal = { ...action, ...shown, action: name, fields, below: await action.below?.(this.database) };
    void reply.status(shown.status).send(framed(proposalPage(proposal, formToken), session));
  }

  @Post('correlations/:id/attachments')
  @Needs('operator')
  async attach(
    @SignedIn() { caller, formToken }: Session,
    @Param('id', pageNumber) id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { body, headers } = reply.request;
    const parts = [...(await parseForm(body, headers['content-type']))];
    const token = parts.find(([name]) => name === 'csrf')?.[1];
    requireOwnForm(reply.request, typeof token === 'string' ? token : '', formToken);
    await this.actions.attach(
      id,
      await uploadOf(parts.filter(([name, part]) => name !== 'csrf' && part !== '')),
      caller,
    );
    void reply.redirect(link(['correlations', id]), 303);
  }

  @Post('messages/:id/retry')
  @Needs('operator')
  async retry(
    @SignedIn() { caller, formToken }: Session,
    @Param('id', pageNumber) id: string,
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
    @Param('id', pageNumber) id: string,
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
    @Param('id', pageNumber) id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    ownForm(reply.request, formToken);
    await this.actions.clearDoubt(id, caller);
    void reply.redirect(link(['messages', id]), 303);
  }
}
