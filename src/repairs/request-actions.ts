import { randomUUID } from 'node:crypto';
import { Failure } from '../common/failure';
import { MOST_FILES, pdfFault, safeFileName } from '../common/pdf';
import { partnerByCode } from '../config/partners';
import { fileDocument } from '../ecs-mail/queries/pieces';
import { keepAttachment, readAttachment } from '../journal/attachments';
import { appendOwnEntries, type Entry } from '../journal/journal';
import type { Outcome } from '../translation/core/outcome';
import type { TranslationContext } from '../translation/core/translation';
import type { Correlation } from '../translation/facts/records';
import { Refusal } from '../translation/fields/stops';
import { attachmentId } from '../translation/messages/attachments';
import { closeCordReportRequest, sendDocuments } from '../translation/operator/documents';
import type { Repair } from './repair';

/** What an operator does to a request. Each action is an entry of its own in the journal. */

export interface Upload {
  files: { fileName: string; bytes: Buffer }[];
  /** The attachment id of a document that the hub mailed, which goes with the files. */
  document?: string;
  description?: string;
  confirmed?: boolean;
}

export interface Sent {
  /** The journal entry. */
  id: string;
  /** The Match-Connect message that the files go with. */
  type?: string;
  attachments: string[];
}

interface Action {
  type: string;
  /** What the operator asked for, for the journal. */
  content: object;
  translate(request: Correlation, translationContext: TranslationContext): Outcome;
}

const NO_DOCUMENT = "No document that the hub mailed for this request's partner is held under that id.";

function checkFiles(files: Upload['files']): void {
  if (files.length === 0 || files.length > MOST_FILES) {
    throw new Failure('ATTACHMENT_COUNT', `Send 1 to ${MOST_FILES} files, which is what WMDA takes in one message.`);
  }
  for (const [at, { bytes }] of files.entries()) {
    const fault = pdfFault(bytes);
    if (fault) throw new Failure(fault.code, `File ${at + 1} ${fault.cause}`);
  }
}

/** A refusal is a value here, because a pass that lacked facts may refuse wrongly and is run again. */
function orRefusal(work: () => Outcome): Outcome | Refusal {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof Refusal) return thrown;
    throw thrown;
  }
}

async function act(repair: Repair, correlationId: string, action: Action): Promise<{ entry: Entry; outcome: Outcome }> {
  const { sql, mappings, batch } = repair;
  const { facts, now } = batch;
  const request = await repair.decide(() => facts.correlation(correlationId));
  if (!request) throw new Failure('NOT_FOUND', 'There is no such correlation.');
  const partner = partnerByCode(mappings, request.partner);
  if (!partner) throw new Failure('PARTNER_UNKNOWN', "The request's partner has no mapping file.");

  const { patient, donor, refCode } = request;
  const content = Buffer.from(JSON.stringify({ correlationId, ...action.content }));
  const given = {
    direction: 'outbound',
    type: action.type,
    partner: partner.hubCode,
    patient,
    donor,
    refCode,
    content,
  } as const;
  const [entry] = (await appendOwnEntries(sql, [given], now)) as Entry[] as [Entry];
  const context = { mappings, facts, partner, now, entry: { id: entry.id, receivedAt: now, expired: false } };
  const outcome = await repair.decide(() => orRefusal(() => action.translate(request, context)));
  batch.record('translate', entry, outcome, 'taken from an operator');
  return { entry, outcome };
}

export async function attach(repair: Repair, correlationId: string, upload: Upload): Promise<Sent> {
  const { sql } = repair;
  const { document, description, confirmed } = upload;
  const mailed = document ? await readAttachment(sql, document) : undefined;
  if (document && !mailed) throw new Failure('NOT_FOUND', NO_DOCUMENT);
  const files = mailed ? [...upload.files, mailed] : upload.files;
  checkFiles(files);
  const named = files.map(({ fileName }) => ({
    id: attachmentId(randomUUID()),
    fileName: safeFileName(fileName),
    description,
  }));
  const { entry, outcome } = await act(repair, correlationId, {
    type: 'documents',
    content: { files: named, confirmed },
    translate: (request, context) => sendDocuments(request, { files: named, confirmed }, context),
  });
  const { id: messageId, direction, partner, refCode } = entry;
  if (document && !(await fileDocument(sql, document, entry))) throw new Failure('NOT_FOUND', NO_DOCUMENT);
  for (const [at, file] of named.entries())
    await keepAttachment(
      sql,
      { ...file, bytes: files[at]?.bytes as Buffer },
      { messageId, direction, partner, refCode },
    );
  const attachments = named.map(({ id }) => id);
  await repair.audit('correlation.attach', { correlation: correlationId, message: messageId, attachments });
  return { id: messageId, type: outcome.deliveries[0]?.type, attachments };
}

export async function closeRequest(repair: Repair, correlationId: string): Promise<{ id: string }> {
  const { entry } = await act(repair, correlationId, { type: 'close', content: {}, translate: closeCordReportRequest });
  await repair.audit('correlation.close', { correlation: correlationId, message: entry.id });
  return { id: entry.id };
}
