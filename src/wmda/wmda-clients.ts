import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import { Database } from '../database/database';
import { InjectMappings, InjectSettings } from '../runtime/inject';
import { Troubles } from '../runtime/troubles';
import { Api } from './client/api';
import { ConnectClient } from './client/connect-client';
import { FileClient } from './client/file-client';
import { FrontEnd } from './client/front-end';
import { Http } from './client/http';
import { PatientClient } from './client/patient-client';
import { SearchClient } from './client/search-client';
import { Outages } from './outages';

/** The clients that intake and delivery share, and with them tokens and connections. */
@Injectable()
export class WmdaClients implements OnApplicationShutdown {
  readonly connect: ConnectClient;
  readonly files: FileClient;
  readonly patients: PatientClient;
  readonly searches: SearchClient;
  readonly outages: Outages;
  private readonly http: Http;

  constructor(
    @InjectSettings() settings: Settings,
    @InjectMappings() mappings: Mappings,
    readonly database: Database,
    troubles: Troubles,
  ) {
    this.http = new Http(settings);
    const frontEnd = new FrontEnd(() => this.connect.available());
    const api = new Api(this.http, settings, 'CONNECT', frontEnd);
    this.connect = new ConnectClient(api, mappings.profile);
    this.files = new FileClient(api, mappings.profile.paths);
    const search = new Api(this.http, settings, 'SEARCH', frontEnd);
    this.patients = new PatientClient(search, mappings.profile);
    this.searches = new SearchClient(search, mappings.profile);
    this.outages = new Outages(troubles);
  }

  /** Nest calls this once the workers have drained. */
  onApplicationShutdown(): Promise<void> {
    return this.http.close();
  }
}
