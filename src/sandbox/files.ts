import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Body } from './json';
import type { Settings } from './options';
import { READ_MS, UNREAD_MS } from './queue/retention';
import { checked, invalid, Refusal } from './refusal';
import { attachmentDescription } from './rules/codes';
import { filled, ionOrDigits, uuid } from './rules/scalars';

const MOST_BYTES = 10 * 1024 * 1024;

const upload = z.strictObject({
  receivingRegistry: ionOrDigits.transform(Number),
  fileName: filled(255),
  attachmentDescription,
  file: z
    .custom<Buffer>((file) => Buffer.isBuffer(file), 'is missing, or is not a file')
    .refine((file) => file.length <= MOST_BYTES, 'is larger than 10 MB')
    .refine((file) => file.toString('latin1', 0, 5) === '%PDF-', 'is not a PDF'),
});
const download = z.strictObject({ attachmentGuid: uuid });

interface Stored {
  receiver: number;
  file: Buffer;
  expiresAt: number;
  downloaded: boolean;
}

/** WMDA's store of attachments. A file is for one receiver. */
export class Files {
  private readonly stored = new Map<string, Stored>();

  constructor(private readonly settings: Settings) {}

  upload(fields: Body): Body & { attachmentGuid: string } {
    const { file, ...described } = checked(upload, fields);
    const receiver = described.receivingRegistry;
    if (!this.settings.registries.some(({ ion }) => ion === receiver)) {
      throw invalid(`receivingRegistry: ${receiver} is not a registry of this sandbox`);
    }
    const [attachmentGuid, now] = [randomUUID(), this.settings.now()];
    this.stored.set(attachmentGuid, { receiver, file, expiresAt: now + UNREAD_MS, downloaded: false });
    return { timeUtc: new Date(now).toISOString(), message: 'The file is stored.', attachmentGuid, ...described };
  }

  download(ion: number, body: unknown): Buffer {
    const guid = checked(download, body).attachmentGuid.toLowerCase();
    const [found, now] = [this.stored.get(guid), this.settings.now()];
    if (found?.receiver !== ion || now > found.expiresAt) throw new Refusal(404, `Registry ${ion} has no such file.`);
    if (!found.downloaded) Object.assign(found, { downloaded: true, expiresAt: now + READ_MS });
    return found.file;
  }
}
