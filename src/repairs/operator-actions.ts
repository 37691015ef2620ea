import type { Logger } from 'pino';
import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Failure } from '../common/failure';
import { MOST_FILES, pdfFault, safeFileName } from '../common/pdf';
import type { Mappings } from '../config/mapping';
import { partnerByCode } from '../config/partners';
import type { Settings } from '../config/settings';
import { Database, type Sql } from '../database/database';
import { fileDocument } from '../ecs-mail/queries/pieces';
import { keepAttachment, readAttachment } from '../journal/attachments';
import { appendAudit, type Caller } from '../journal/audit';
import { appendOwnEntries, type Entry } from '../journal/journal';
import { lockTranslation } from '../journal/translate-queue';
import { patientsWithoutSearch } from '../match-lists/missing-searches';
import { InjectLog, InjectMappings, InjectSettings } from '../runtime/inject';
import { Signals } from '../runtime/signals';
import type { Outcome } from '../translation/core/outcome';
import type { TranslationContext } from '../translation/core/translation';
import type { Correlation } from '../translation/facts/records';
import { Refusal } from '../translation/fields/stops';
import { attachmentId } from '../translation/messages/attachments';
import { closeCordReportRequest, sendDocuments } from '../translation/operator/documents';
import type { DonorLink } from '../translation/operator/links';
import { clearDoubt, discard, type Discarded } from './discard';
import { linkDonor, type Linked, linkRequest } from './link';
import { Repair } from './repair';
import { type Retried, retryHeld, retryOne } from './retry';
import { startSearchesFor } from './start-searches';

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
  /** Its line in the audit trail. */
  audit: { caller: Caller; action: string; attachments?: string[] };
  /** What the operator asked for, for the journal. */
  content: object;
  translate(request: Correlation, translationContext: TranslationContext): Outcome;
  store?(sql: Sql, entry: Entry): Promise<void>;
}

/** The translation waits for one such batch at most. */
const PATIENTS_AT_ONCE = 200;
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

/** What an operator does. Each action commits with its line in the audit trail, or leaves nothing. */
@Injectable()
export class OperatorActions {
  constructor(
    @InjectSettings() private readonly settings: Settings,
    @InjectMappings() private readonly mappings: Mappings,
    @InjectLog() private readonly log: Logger,
    private readonly database: Database,
    private readonly signals: Signals,
  ) {}

  retry(id: string, caller: Caller): Promise<{ id: string }> {
    return this.run(caller, (repair) => retryOne(repair, id));
  }

  retryHeld({ code, partner }: { code: string; partner?: string }, caller: Caller): Promise<Retried> {
    return this.run(caller, (repair) => retryHeld(repair, code, partner));
  }

  discard(id: string, reason: string, caller: Caller): Promise<Discarded> {
    return this.run(caller, (repair) => discard(repair, id, reason));
  }

  clearDoubt(id: string, caller: Caller): Promise<{ id: string }> {
    return this.run(caller, (repair) => clearDoubt(repair, id));
  }

  linkDonor(link: DonorLink, caller: Caller): ReturnType<typeof linkDonor> {
    return this.run(caller, (repair) => linkDonor(repair, link));
  }

  linkRequest(correlationId: string, referenceMessageId: string, replace: boolean, caller: Caller): Promise<Linked> {
    return this.run(caller, (repair) => linkRequest(repair, correlationId, referenceMessageId, replace));
  }

  async startSearches(caller: Caller): Promise<{ started: number }> {
    const patients = await patientsWithoutSearch(this.database, this.mappings);
    for (let at = 0; at < patients.length; at += PATIENTS_AT_ONCE) {
      await this.run(caller, (repair) => startSearchesFor(repair, patients.slice(at, at + PATIENTS_AT_ONCE)));
    }
    return { started: patients.length };
  }

  async attach(correlationId: string, upload: Upload, caller: Caller): Promise<Sent> {
    const { document, description, confirmed } = upload;
    const mailed = document ? await readAttachment(this.database, document) : undefined;
    if (document && !mailed) throw new Failure('NOT_FOUND', NO_DOCUMENT);
    const files = mailed ? [...upload.files, mailed] : upload.files;
    checkFiles(files);
    const named = files.map(({ fileName }) => ({
      id: attachmentId(randomUUID()),
      fileName: safeFileName(fileName),
      description,
    }));
    const { entry, outcome } = await this.act(correlationId, {
      type: 'documents',
      audit: { caller, action: 'correlation.attach', attachments: named.map(({ id }) => id) },
      content: { files: named, confirmed },
      translate: (request, translationContext) =>
        sendDocuments(request, { files: named, confirmed }, translationContext),
      async store(sql, entry) {
        const { id: messageId, direction, partner, refCode } = entry;
        if (document && !(await fileDocument(sql, document, entry))) throw new Failure('NOT_FOUND', NO_DOCUMENT);
        for (const [at, file] of named.entries()) {
          const bytes = files[at]?.bytes as Buffer;
          await keepAttachment(sql, { ...file, bytes }, { messageId, direction, partner, refCode });
        }
      },
    });
    return { id: entry.id, type: outcome.deliveries[0]?.type, attachments: named.map(({ id }) => id) };
  }

  async close(correlationId: string, caller: Caller): Promise<{ id: string }> {
    const { entry } = await this.act(correlationId, {
      type: 'close',
      audit: { caller, action: 'correlation.close' },
      content: {},
      translate: closeCordReportRequest,
    });
    return { id: entry.id };
  }

  private async run<Result>(caller: Caller, work: (repair: Repair) => Promise<Result>): Promise<Result> {
    const { batch, result } = await this.database.transaction(async (sql) => {
      await lockTranslation(sql);
      const repair = new Repair(sql, this.mappings, this.settings, caller);
      const result = await work(repair);
      await repair.batch.save();
      return { batch: repair.batch, result };
    });
    batch.announce(this.log, this.signals);
    return result;
  }

  private act(correlationId: string, action: Action): Promise<{ entry: Entry; outcome: Outcome }> {
    return this.run(action.audit.caller, async ({ sql, mappings, batch }) => {
      const { facts, now } = batch;
      const [request] = await batch.run([correlationId], (id) => facts.correlation(id));
      if (!request) throw new Failure('NOT_FOUND', 'There is no such correlation.');
      const partner = partnerByCode(mappings, request.partner);
      if (!partner) throw new Failure('PARTNER_UNKNOWN', "The request's partner has no mapping file.");

      const entry = await journal(sql, request, action, now);
      const translationContext = {
        mappings,
        facts,
        partner,
        now,
        entry: { id: entry.id, receivedAt: now, expired: false },
      };
      const [result] = await batch.run([request], () => orRefusal(() => action.translate(request, translationContext)));
      if (result instanceof Refusal) throw new Failure(result.code, `${result.cause}.`);
      const outcome = result as Outcome;
      await action.store?.(sql, entry);
      const { caller, action: name, attachments } = action.audit;
      await appendAudit(sql, caller, name, { correlation: correlationId, message: entry.id, attachments });
      batch.record('translate', entry, outcome, 'taken from an operator');
      return { entry, outcome };
    });
  }
}

async function journal(sql: Sql, request: Correlation, { type, content }: Action, createdAt: Date): Promise<Entry> {
  const { id: correlationId, partner, patient, donor, refCode } = request;
  const bytes = Buffer.from(JSON.stringify({ correlationId, ...content }));
  const given = { direction: 'outbound', type, partner, patient, donor, refCode, content: bytes } as const;
  const [entry] = await appendOwnEntries(sql, [given], createdAt);
  return entry as Entry;
}
