import { Controller, Get, Query } from '@nestjs/common';
import { Audit, idsOf } from '../api/access/audit';
import { Needs } from '../api/access/roles';
import { JournalReader } from '../api/messages/journal-reader';
import type { Page } from '../api/search/search';
import type { Mappings } from '../config/mapping';
import { Database } from '../database/database';
import { JournalEntry } from '../journal/entities';
import { Health } from '../monitoring/health/health';
import { InjectMappings } from '../runtime/inject';
import { type Filters, merged, narrowing, readFilters, readings } from './filters';
import { HOME } from './markup/links';
import { readOverview } from './overview';
import { alertsPage } from './pages/alerts';
import { attentionPage } from './pages/attention';
import { framed } from './pages/layout';
import { type Results, searchPage } from './pages/search';
import { patientsNamed } from './patient';
import { SignedIn } from './session/session-guard';
import type { Session } from './session/sessions';

const FEW = 10;

@Controller(HOME)
export class ListsController {
  constructor(
    @InjectMappings() private readonly mappings: Mappings,
    private readonly health: Health,
    private readonly reader: JournalReader,
    private readonly audit: Audit,
    private readonly database: Database,
  ) {}

  @Get()
  @Needs('viewer')
  async attention(@SignedIn() session: Session): Promise<string> {
    const overview = await readOverview(await this.health.situation(), this.reader);
    const messages = idsOf(overview.piles.flatMap(({ newest }) => newest));
    if (messages.length > 0) await this.audit.record(session.caller, 'message.search', { messages });
    const correlations = idsOf(overview.overdue.items);
    if (correlations.length > 0) await this.audit.record(session.caller, 'correlation.search', { correlations });
    return framed(attentionPage(overview, session), session);
  }

  @Get('search')
  @Needs('viewer')
  async search(@SignedIn() session: Session, @Query() query: Record<string, unknown>): Promise<string> {
    const filters = readFilters(query);
    const patients = filters.q ? await patientsNamed(this.database, filters.q) : [];
    const ids = readings(filters.q, patients);
    const results = {
      patients,
      requests: await this.requests(filters, ids),
      messages: await this.messages(filters, ids),
    };
    await this.audit.record(session.caller, 'message.search', {
      filters: Object.keys(filters),
      messages: idsOf(results.messages.items),
      correlations: idsOf(results.requests.items),
    });
    const partners = this.mappings.partners.map(({ hubCode }) => hubCode);
    return framed(searchPage(filters, partners, results, session), session);
  }

  @Get('alerts')
  @Needs('viewer')
  async alerts(@SignedIn() session: Session, @Query() query: Record<string, unknown>): Promise<string> {
    const { before } = readFilters(query);
    const { items, next } = await this.reader.search({ alerts: true, before, limit: FEW });
    const alerts = await Promise.all(items.map(({ id }) => this.reader.show(id)));
    await this.audit.record(session.caller, 'message.show', { messages: idsOf(items) });
    return framed(alertsPage(alerts, before, next), session);
  }

  private async messages(filters: Filters, ids: object[]): Promise<Page<JournalEntry>> {
    const search = narrowing(filters);
    const pages = await Promise.all(ids.map((id) => this.reader.search({ ...search, ...id })));
    const number = /^#?(\d{1,15})$/.exec(filters.q ?? '')?.[1];
    if (number && Number(number) < Number(filters.before ?? Infinity)) {
      const { items } = await this.reader.search({ ...search, before: String(Number(number) + 1), limit: 1 });
      pages.push({ items: items.filter(({ id }) => id === number), next: null });
    }
    return merged(pages);
  }

  /** Only beside the first page, and not under a filter that only messages have. */
  private async requests(filters: Filters, ids: object[]): Promise<Results['requests']> {
    const { partner, from, to, state, inDoubt, type, code, before } = narrowing(filters);
    if (state ?? inDoubt ?? type ?? code ?? before) return { items: [], next: null };
    const search = { partner, from, to, limit: filters.q ? 5 * FEW : FEW / 2 };
    const pages = await Promise.all(ids.map((id) => this.reader.correlations({ ...search, ...id })));
    return merged(pages, search.limit);
  }
}
