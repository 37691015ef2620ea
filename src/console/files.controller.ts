import { Controller, Get, Param, Query, type StreamableFile } from '@nestjs/common';
import { Needs } from '../api/access/roles';
import { AttachmentsController } from '../api/attachments/attachments.controller';
import { PAGE_SIZE, readFilters } from './filters';
import { HOME } from './markup/links';
import { attachmentsPage } from './pages/attachments';
import { framed } from './pages/layout';
import { SignedIn } from './session/session-guard';
import type { Session } from './session/sessions';

/** A session does not open the API, so its attachment routes, which do the auditing, are offered here again. */
@Controller(`${HOME}/attachments`)
export class FilesController {
  constructor(private readonly api: AttachmentsController) {}

  @Get()
  @Needs('viewer')
  async list(@SignedIn() session: Session, @Query() query: Record<string, unknown>): Promise<string> {
    const { refCode, before } = readFilters(query);
    const found = await this.api.list({ refCode, before, limit: PAGE_SIZE }, session.caller);
    return framed(attachmentsPage({ refCode, before }, found), session);
  }

  @Get(':id')
  @Needs('viewer')
  download(@SignedIn() { caller }: Session, @Param('id') id: string): Promise<StreamableFile> {
    return this.api.download(id, caller);
  }
}
