import { Controller, Get, Param, Query } from '@nestjs/common';
import { Audit, idsOf } from '../api/access/audit';
import { type Caller, may, Needs } from '../api/access/roles';
import { JournalReader, type MessageDetail } from '../api/messages/journal-reader';
import { summarise } from '../common/failure';
import type { Mappings } from '../config/mapping';
import { Database } from '../database/database';
import { discard } from '../repairs/discard';
import { OperatorActions, type Work } from '../repairs/operator-actions';
import { retryOne } from '../repairs/retry';
import { InjectMappings } from '../runtime/inject';
import { donorIdsOf } from './donor-ids';
import { pageNumber } from './filters';
import { type Html, html } from './markup/html';
import { HOME } from './markup/links';
import { consequences } from './markup/preview';
import { conversationPage } from './pages/conversation';
import { framed } from './pages/layout';
import type { Mending } from './pages/mending';
import { messagePage } from './pages/message';
import { SignedIn } from './session/session-guard';
import type { Session } from './session/sessions';

/** A match list makes hundreds of deliveries. The rest are a link away. */
const MOST_BODIES = 6;
const MOST_QUOTED = 200;

/** One request or one message. */
@Controller(HOME)
export class DetailsController {
  constructor(
    @InjectMappings() private readonly mappings: Mappings,
    private readonly database: Database,
    private readonly reader: JournalReader,
    private readonly actions: OperatorActions,
    private readonly audit: Audit,
  ) {}

  @Get('correlations/:id')
  @Needs('viewer')
  async conversation(@SignedIn() session: Session, @Param('id', pageNumber) id: string): Promise<string> {
    const conversation = await this.reader.conversation(id);
    const { partner, refCode } = conversation.correlation;
    const messages = idsOf(conversation.items);
    const contents = await this.reader.originals(messages.slice(0, MOST_QUOTED));
    const found = await this.reader.attachments({ refCode, limit: 100 });
    const files = found.items.filter((file) => file.partner === partner);
    await this.audit.record(session.caller, 'correlation.show', {
      correlation: id,
      messages,
      attachments: idsOf(files),
    });
    return framed(conversationPage(conversation, contents, files, session), session);
  }

  @Get('messages/:id')
  @Needs('viewer')
  async message(
    @SignedIn() session: Session,
    @Param('id', pageNumber) id: string,
    @Query('after') after: unknown,
  ): Promise<string> {
    const entry = await this.reader.show(id);
    const beside = entry.source ? [entry.source] : entry.deliveries.slice(0, MOST_BODIES);
    const family = [entry, ...(await Promise.all(beside.map((other) => this.reader.show(other.id))))];
    await this.audit.record(session.caller, 'message.show', { messages: idsOf([...family, ...entry.deliveries]) });
    return framed(
      messagePage(entry, family, await this.mending(entry, session.caller), session, after === 'retry'),
      session,
    );
  }

  private async mending(entry: MessageDetail, caller: Caller): Promise<Mending> {
    const previewOf = async (action: 'retry' | 'discard', work: Work<unknown>): Promise<Html | undefined> => {
      if (!may(caller, 'operator') || !entry.actions.includes(action)) return undefined;
      // Bytes that cannot be retried are not read again, whatever their size.
      if (entry.content?.truncated && entry.actions.includes('retry'))
        return html`<p>
          It is too large to try out.
          ${action === 'retry' ? 'Its receiver may get it.' : 'Its sender may get a denial.'}
        </p>`;
      return this.actions.preview(caller, work).then(
        (preview) => consequences(preview, this.mappings),
        (error: unknown) => html`<p>It would not work just now. ${summarise(error).cause}</p>`,
      );
    };
    return {
      retry: await previewOf('retry', (repair) => retryOne(repair, entry.id)),
      discard: await previewOf('discard', (repair) => discard(repair, entry.id, 'a preview')),
      donorIds: await donorIdsOf(this.database, entry, this.mappings),
    };
  }
}
