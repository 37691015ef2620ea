import { FormData } from 'undici';
import { z } from 'zod';
import { pdfFault } from '../../common/pdf';
import type { Profile } from '../../config/profile';
import { anyCase } from '../../match-connect/envelope';
import type { AttachedFile } from '../../translation/core/delivery';
import type { Api } from './api';
import { asFault, type FaultCode, WmdaFault } from './fault';
import { readReply } from './reply';

const uploaded = anyCase({ attachmentGuid: z.string().min(1) });

const DOWNLOAD_FAULTS: Partial<Record<FaultCode, readonly [FaultCode, string]>> = {
  WMDA_NOT_FOUND: [
    'ATTACHMENT_GONE',
    'WMDA has no such file, or the path in the profile is wrong. Ask the partner to send it again.',
  ],
  WMDA_REPLY_TOO_LARGE: ['ATTACHMENT_TOO_LARGE', 'The file is larger than WMDA_MAX_REPLY_BYTES.'],
};

/** A transfer shows the partner nothing, so its lost reply leaves no doubt. */
function withoutDoubt(fault: WmdaFault): WmdaFault {
  const { handling, message, retryAfterMs } = fault;
  return handling === 'doubt' ? new WmdaFault('WMDA_TRANSFER_FAILED', message, { retryAfterMs }) : fault;
}

/** WMDA's store of attachments. Every method throws a `WmdaFault` when it fails. */
export class FileClient {
  constructor(
    private readonly api: Api,
    private readonly paths: Profile['paths'],
  ) {}

  async download(path: string, body: Buffer): Promise<Buffer> {
    const reply = await this.api.call('POST', path, body, { accept: '*/*' }).catch((error: unknown) => {
      const fault = asFault(error);
      const meaning = DOWNLOAD_FAULTS[fault.code];
      throw meaning ? new WmdaFault(...meaning) : withoutDoubt(fault);
    });
    const fault = pdfFault(reply.body);
    if (fault) throw new WmdaFault(fault.code, `The file ${fault.cause}`);
    return reply.body;
  }

  /** Gives the file's attachmentGuid. */
  async upload(receiver: number, { fileName, description }: AttachedFile, bytes: Buffer): Promise<string> {
    const form = new FormData();
    form.set('receivingRegistry', String(receiver));
    form.set('fileName', fileName);
    if (description) form.set('attachmentDescription', description);
    form.set('file', new Blob([new Uint8Array(bytes)], { type: 'application/pdf' }), fileName);
    const path = this.paths.uploadAttachment;
    try {
      return readReply(uploaded, await this.api.postForm(path, form), path).attachmentGuid;
    } catch (error) {
      throw withoutDoubt(asFault(error));
    }
  }
}
