import { Controller, Get, Param } from '@nestjs/common';
import { Audit, idsOf } from '../api/access/audit';
import { Needs } from '../api/access/roles';
import { JournalReader } from '../api/messages/journal-reader';
import { Failure } from '../common/failure';
import type { Mappings } from '../config/mapping';
import { Database } from '../database/database';
import { readDays, readPartners } from '../monitoring/activity';
import { Health } from '../monitoring/health/health';
import { InjectMappings } from '../runtime/inject';
import { merged } from './filters';
import { HOME } from './markup/links';
import { framed } from './pages/layout';
import { partnerPage, partnersPage, todayPage } from './pages/partners';
import { SignedIn } from './session/session-guard';
import type { Session } from './session/sessions';

const LATEST = 5;

/** How things stand with the partners, and how they have gone. */
@Controller(HOME)
export class PartnerPagesController {
  constructor(
    @InjectMappings() private readonly mappings: Mappings,
    private readonly database: Database,
    private readonly health: Health,
    private readonly reader: JournalReader,
    private readonly audit: Audit,
  ) {}

  @Get('partners')
  @Needs('viewer')
  async partners(@SignedIn() session: Session): Promise<string> {
    return framed(
      partnersPage(await readPartners(this.database, this.mappings, await this.health.situation())),
      session,
    );
  }

  @Get('partners/:hubCode')
  @Needs('viewer')
  async partner(@SignedIn() session: Session, @Param('hubCode') given: string): Promise<string> {
    const situation = await this.health.situation();
    const status = (await readPartners(this.database, this.mappings, situation)).find(
      ({ hubCode }) => hubCode === given.toUpperCase(),
    );
    if (!status) throw new Failure('NOT_FOUND', 'No partner with this hub code has a mapping file.');
    const search = { partner: status.hubCode, limit: LATEST };
    const [days, messages, ...pages] = await Promise.all([
      readDays(this.database, status.hubCode),
      this.reader.search({ ...search, state: 'refused' }),
      ...['denied', 'rejected'].map((state) => this.reader.correlations({ ...search, state })),
    ]);
    const refusals = { messages: messages.items, requests: merged(pages, LATEST).items };
    await this.audit.record(session.caller, 'partner.show', {
      messages: idsOf(refusals.messages),
      correlations: idsOf(refusals.requests),
    });
    return framed(partnerPage(status, situation, days, refusals), session);
  }

  @Get('today')
  @Needs('viewer')
  async today(@SignedIn() session: Session): Promise<string> {
    return framed(todayPage(await readDays(this.database)), session);
  }
}
