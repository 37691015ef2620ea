import { Controller, Get, Header, Param, Query, StreamableFile } from '@nestjs/common';
import { Failure } from '../../common/failure';
import { Runtime } from '../../relay/runtime';
import { type AttachmentSearch, type ListedFile, readAttachment, searchAttachments } from '../../store/attachments';
import type { Page } from '../../store/search';
import { checked } from '../http/checked';
import { attachmentsQuery } from '../search/queries';

/** RFC 6266: an ASCII name for every client, and the whole one for those that read it. */
function disposition(fileName: string): string {
  return `attachment; filename="${fileName.replace(/[^\w .-]/g, '_')}"; filename*=UTF-8''${encodeURIComponent(fileName)}`;
}

@Controller('api/v1/attachments')
export class AttachmentsController {
  constructor(private readonly runtime: Runtime) {}

  @Get()
  @Header('cache-control', 'no-store')
  list(@Query(checked(attachmentsQuery)) search: AttachmentSearch): Promise<Page<ListedFile>> {
    return searchAttachments(this.runtime.database, search);
  }

  @Get(':id')
  @Header('cache-control', 'no-store')
  @Header('x-content-type-options', 'nosniff')
  async download(@Param('id') id: string): Promise<StreamableFile> {
    const file = await readAttachment(this.runtime.database, id.toUpperCase());
    if (!file) throw new Failure('NOT_FOUND', 'There is no such attachment. Its download may be pending or held.');
    return new StreamableFile(file.bytes, { type: 'application/pdf', disposition: disposition(file.fileName) });
  }
}
