import { Readable } from 'node:stream';
import { Controller, Get, Query, StreamableFile } from '@nestjs/common';
import { Audit, idsOf } from '../api/access/audit';
import { type Caller, Needs } from '../api/access/roles';
import { JournalReader, type Request } from '../api/messages/journal-reader';
import type { CorrelationSearch, Page } from '../api/search/search';
import { Failure } from '../common/failure';
import type { Mappings } from '../config/mapping';
import { Database } from '../database/database';
import { findReservations } from '../journal/reservations';
import { InjectMappings } from '../runtime/inject';
import { CSV_HEAD, csvOf } from './csv';
import {
  isTicked,
  PAGE_SIZE,
  patientQuery,
  readQuery,
  reservationFilters,
  worklistFilters,
  worklistSearch,
} from './filters';
import { HOME } from './markup/links';
import { framed } from './pages/layout';
import { patientChoicePage, patientPage } from './pages/patient';
import { reservationsPage, worklistPage } from './pages/worklist';
import { patientsNamed, readPatient } from './patient';
import { SignedIn } from './session/session-guard';
import type { Session } from './session/sessions';

const EXPORTED_AT_ONCE = 1000;

/** Requests and reservations, in lists and by patient. */
@Controller(HOME)
export class RequestListsController {
  constructor(
    @InjectMappings() private readonly mappings: Mappings,
    private readonly database: Database,
    private readonly reader: JournalReader,
    private readonly audit: Audit,
  ) {}

  @Get('requests')
  @Needs('viewer')
  async worklist(@SignedIn() session: Session, @Query() query: Record<string, unknown>): Promise<string> {
    const filters = readQuery(worklistFilters, query);
    const found = await this.reader.correlations(worklistSearch(filters));
    await this.audit.record(session.caller, 'correlation.search', {
      filters: Object.keys(filters),
      correlations: idsOf(found.items),
    });
    return framed(worklistPage(filters, this.partners, found, session), session);
  }

  @Get('requests.csv')
  @Needs('viewer')
  async export(@SignedIn() { caller }: Session, @Query() query: Record<string, unknown>): Promise<StreamableFile> {
    const search = { ...worklistSearch(readQuery(worklistFilters, query)), limit: EXPORTED_AT_ONCE };
    // Read before the answer begins, so that a failure still gets its status.
    const lines = this.lines(await this.exported(search, caller), search, caller);
    return new StreamableFile(Readable.from(lines), {
      type: 'text/csv; charset=utf-8',
      disposition: 'attachment; filename="requests.csv"',
    });
  }

  @Get('reservations')
  @Needs('viewer')
  async reservations(@SignedIn() session: Session, @Query() query: Record<string, unknown>): Promise<string> {
    const filters = readQuery(reservationFilters, query);
    const found = await findReservations(this.database, this.mappings, {
      ...filters,
      expiring: isTicked(filters.expiring),
      limit: PAGE_SIZE,
    });
    const correlations = found.items.flatMap(({ requests }) => requests);
    await this.audit.record(session.caller, 'reservation.search', { filters: Object.keys(filters), correlations });
    return framed(reservationsPage(filters, this.partners, found), session);
  }

  @Get('patient')
  @Needs('viewer')
  async patient(@SignedIn() session: Session, @Query() query: Record<string, unknown>): Promise<string> {
    const { id: given, before } = readQuery(patientQuery, query);
    const named = await patientsNamed(this.database, given);
    const [patient = given, another] = named.includes(given) ? [given] : named;
    if (another) return framed(patientChoicePage(named), session);
    const requests = await this.reader.correlations({ patient, before, limit: 2 * PAGE_SIZE });
    if (named.length === 0 && requests.items.length === 0)
      throw new Failure('NOT_FOUND', 'The directory has no such patient.');
    const reservations = await findReservations(this.database, this.mappings, { patient });
    await this.audit.record(session.caller, 'patient.show', { correlations: idsOf(requests.items) });
    return framed(
      patientPage(await readPatient(this.database, patient), requests, reservations.items, before),
      session,
    );
  }

  private get partners(): string[] {
    return this.mappings.partners.map(({ hubCode }) => hubCode);
  }

  private async exported(search: CorrelationSearch, caller: Caller): Promise<Page<Request>> {
    const page = await this.reader.correlations(search);
    await this.audit.record(caller, 'correlation.export', { correlations: idsOf(page.items) });
    return page;
  }

  private async *lines(first: Page<Request>, search: CorrelationSearch, caller: Caller): AsyncIterable<string> {
    yield CSV_HEAD + csvOf(first.items);
    for (let { next } = first; next;) {
      const page = await this.exported({ ...search, before: next }, caller);
      yield csvOf(page.items);
      next = page.next;
    }
  }
}
