import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Failure } from '../../common/failure';
import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import { Database } from '../../database/database';
import { sourceOf } from '../../journal/entries';
import { normalId } from '../../match-connect/envelope';
import { AuditLine, CorrelationRow, JournalEntry } from '../../journal/entities';
import { type DueRules, type RequestStanding, withStanding } from '../../monitoring/overdue/requests';
import { ping } from '../../monitoring/queries';
import { type Remedy, remedyFor } from '../../monitoring/runbook';
import { isCorrectable } from '../../repairs/correct';
import { obstaclesTo } from '../../repairs/obstacles';
import { type Discard, type EntryToRepair, readEntry } from '../../repairs/queries';
import { canClearDoubt, whyNotDiscard } from '../../repairs/rules';
import { InjectMappings, InjectSettings } from '../../runtime/inject';
import { type AuditSearch, searchAudit } from '../access/audit-search';
import { type AttachmentSearch, type ListedFile, searchAttachments } from '../attachments/queries';
import {
  type CorrelationSearch,
  type MessageSearch,
  type Page,
  searchCorrelations,
  searchMessages,
} from '../search/search';
import { type Content, contentOf, textOf } from './content';
import {
  deliveriesOf,
  entriesOfRequest,
  findCorrelation,
  findEntry,
  referencesOf,
  requestOf,
  smallEntries,
  untranslatedSince,
} from './conversation';

export interface MessageDetail extends JournalEntry {
  /** Null once retention or an erasure has removed it. */
  content: Content | null;
  /** The message that it was made from. */
  source: JournalEntry | null;
  /** What was made from it, or from its source. */
  deliveries: JournalEntry[];
  correlation: CorrelationRow | null;
  advice: Remedy | null;
  discarded: Discard | null;
  /** What an operator can do to it now. */
  actions: ('retry' | 'discard' | 'clear-doubt')[];
  /** Why an entry that is held cannot be retried. */
  noRetry: string | null;
  /** An operator can change its text in the console. */
  correctable: boolean;
  /** What it held before each correction, the hub's original first. */
  corrections: { by: string; at: string; text: string }[];
}

export type Original = Pick<MessageDetail, 'content' | 'corrections'>;

function correctionsOf({ corrections = [] }: EntryToRepair['context']): MessageDetail['corrections'] {
  return corrections.map(({ by, at, bytes, encoding }) => ({
    by,
    at,
    text: textOf(Buffer.from(bytes, 'latin1'), encoding),
  }));
}

export type Request = CorrelationRow & RequestStanding;

export interface Conversation {
  correlation: Request;
  /** Oldest first. */
  items: JournalEntry[];
}

/** What the API and the console show. The caller audits each view. */
@Injectable()
export class JournalReader {
  constructor(
    @InjectSettings() private readonly settings: Settings,
    @InjectMappings() private readonly mappings: Mappings,
    private readonly database: Database,
    private readonly source: DataSource,
  ) {}

  search(filters: MessageSearch): Promise<Page<JournalEntry>> {
    return this.explained(() => searchMessages(this.source, filters, this.owners));
  }

  correlations(filters: CorrelationSearch): Promise<Page<Request>> {
    return this.explained(async () => {
      const { items, next } = await searchCorrelations(this.source, filters, this.dueRules, this.owners);
      return { items: await withStanding(this.database, this.dueRules, items), next };
    });
  }

  auditTrail(filters: AuditSearch): Promise<Page<AuditLine>> {
    return this.explained(() => searchAudit(this.source, filters));
  }

  attachments(filters: AttachmentSearch): Promise<Page<ListedFile>> {
    return this.explained(() => searchAttachments(this.source, filters));
  }

  show(id: string): Promise<MessageDetail> {
    const { database, mappings } = this;
    return this.explained(async () => {
      const [listed, entry] = await Promise.all([findEntry(this.source, id), readEntry(database, id)]);
      if (!listed || !entry) throw new Failure('NOT_FOUND', 'There is no such message.');
      const [source, made, correlation, obstacles] = await Promise.all([
        listed.sourceId ? findEntry(this.source, listed.sourceId) : null,
        deliveriesOf(this.source, [listed.sourceId ?? id]),
        requestOf(this.source, listed),
        obstaclesTo({ sql: database, mappings }, [entry]),
      ]);
      const obstacle = obstacles.get(entry.id);
      const possible = {
        retry: !obstacle,
        discard: !whyNotDiscard(entry, mappings, this.settings),
        'clear-doubt': canClearDoubt(entry),
      };
      return Object.assign(listed, {
        content: contentOf(entry, mappings),
        source,
        deliveries: made.filter((other) => other.id !== id),
        correlation,
        advice: remedyFor(listed.code ?? '') ?? null,
        discarded: entry.context.discarded ?? null,
        actions: (Object.keys(possible) as MessageDetail['actions']).filter((action) => possible[action]),
        noRetry: obstacle && entry.state === 'held' ? obstacle.message : null,
        correctable: isCorrectable(entry),
        corrections: correctionsOf(entry.context),
      });
    });
  }

  conversation(correlationId: string): Promise<Conversation> {
    return this.explained(async () => {
      const found = await findCorrelation(this.source, correlationId);
      const [correlation] = await withStanding(this.database, this.dueRules, found ? [found] : []);
      if (!correlation) throw new Failure('NOT_FOUND', 'There is no such correlation.');
      return {
        correlation,
        items: await entriesOfRequest(this.source, correlation, await this.answersTo(correlation)),
      };
    });
  }

  /** Those of the entries that are small, by id. One that was corrected has its original content. */
  async originals(ids: readonly string[]): Promise<Map<string, Original>> {
    const entries = await smallEntries(this.database, ids);
    return new Map(
      entries.map((entry) => {
        const corrections = correctionsOf(entry.context as EntryToRepair['context']);
        const content = contentOf(entry, this.mappings);
        return [
          entry.id,
          { content: content && { ...content, text: corrections[0]?.text ?? content.text }, corrections },
        ];
      }),
    );
  }

  /** A partner's message that was not translated has no REF_CODE, so only its bytes say which request it cites. */
  private async answersTo(request: CorrelationRow): Promise<string[]> {
    const [ids, entries] = await Promise.all([
      referencesOf(this.database, request.id),
      untranslatedSince(this.database, request),
    ]);
    return entries.flatMap((entry) =>
      ids.has(normalId(sourceOf(entry, this.mappings).address.cites ?? '')) ? entry.id : [],
    );
  }

  private get dueRules(): DueRules {
    return { mappings: this.mappings, silenceMs: this.settings.BRIDGE_SILENCE_MS };
  }

  private get owners(): string[] {
    const { local, partners } = this.mappings;
    return [local, ...partners].map(({ hubCode }) => hubCode);
  }

  /** TypeORM does not tell an outage from a faulty query. The ping does: it fails with DATABASE_DOWN. */
  private explained<Result>(read: () => Promise<Result>): Promise<Result> {
    return read().catch(async (error: unknown) => {
      if (!(error instanceof Failure)) await ping(this.database);
      throw error;
    });
  }
}
