import { Controller, Get, Header, Query } from '@nestjs/common';
import type { Mappings } from '../../config/mapping';
import { Database } from '../../database/database';
import { findReservations, type ReservationSearch, type StandingReservation } from '../../journal/reservations';
import { type PartnerStatus, readPartners } from '../../monitoring/activity';
import { Health } from '../../monitoring/health/health';
import { InjectMappings } from '../../runtime/inject';
import { Audit } from '../access/audit';
import { type Caller, Needs, Who } from '../access/roles';
import { checked } from '../http/checked';
import { reservationsQuery } from './queries';
import type { Page } from './search';

@Controller('api/v1')
export class PartnersController {
  constructor(
    @InjectMappings() private readonly mappings: Mappings,
    private readonly database: Database,
    private readonly health: Health,
    private readonly audit: Audit,
  ) {}

  @Get('reservations')
  @Needs('viewer')
  @Header('cache-control', 'no-store')
  async reservations(
    @Query(checked(reservationsQuery)) search: ReservationSearch,
    @Who() caller: Caller,
  ): Promise<Page<StandingReservation>> {
    const page = await findReservations(this.database, this.mappings, search);
    const filters = Object.entries(search).flatMap(([name, value]) =>
      name === 'limit' || value === undefined ? [] : name,
    );
    await this.audit.record(caller, 'reservation.search', {
      filters,
      correlations: page.items.flatMap(({ requests }) => requests),
    });
    return page;
  }

  @Get('partners')
  @Needs('viewer')
  @Header('cache-control', 'no-store')
  async partners(): Promise<{ items: PartnerStatus[] }> {
    return { items: await readPartners(this.database, this.mappings, await this.health.situation()) };
  }
}
