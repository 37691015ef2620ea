import { Controller, Get, Header, Param, Query, StreamableFile } from '@nestjs/common';
import { Failure } from '../../common/failure';
import { Database } from '../../database/database';
import { readAttachment } from '../../journal/attachments';
import { Audit } from '../access/audit';
import { type Caller, Needs, Who } from '../access/roles';
import { checked } from '../http/checked';
import { JournalReader } from '../messages/journal-reader';
import { attachmentsQuery } from '../search/queries';
import type { Page } from '../search/search';
import type { AttachmentSearch, ListedFile } from './queries';

/** RFC 6266: an ASCII name for every client, and the whole one for those that read it. */
function disposition(fileName: string): string {
  return `attachment; filename="${fileName.replace(/[^\w .-]/g, '_')}"; filename*=UTF-8''${encodeURIComponent(fileName)}`;
}

@Controller('api/v1/attachments')
export class AttachmentsController {
  constructor(
    private readonly database: Database,
    private readonly reader: JournalReader,
    private readonly audit: Audit,
  ) {}

  @Get()
  @Needs('viewer')
  @Header('cache-control', 'no-store')
  async list(
    @Query(checked(attachmentsQuery)) search: AttachmentSearch,
    @Who() caller: Caller,
  ): Promise<Page<ListedFile>> {
    const page = await this.reader.attachments(search);
    await this.audit.record(caller, 'attachment.search', { attachments: page.items.map(({ id }) => id) });
    return page;
  }

  /** The hub gets this path in a TXT_MSG. It cannot list the files, so it reaches only those it was told of. */
  @Get(':id')
  @Needs('viewer', 'hub')
  @Header('cache-control', 'no-store')
  @Header('x-content-type-options', 'nosniff')
  async download(@Param('id') id: string, @Who() caller: Caller): Promise<StreamableFile> {
    const file = await readAttachment(this.database, id.toUpperCase());
    if (!file) throw new Failure('NOT_FOUND', 'There is no such attachment. Its download may be pending or held.');
    await this.audit.record(caller, 'attachment.download', { attachment: id.toUpperCase() });
    // A document that the hub mailed may be anything.
    const type = file.fileName.endsWith('.bin') ? 'application/octet-stream' : 'application/pdf';
    return new StreamableFile(file.bytes, { type, disposition: disposition(file.fileName) });
  }
}
