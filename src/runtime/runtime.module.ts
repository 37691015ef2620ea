import type { Logger } from 'pino';
import { type DynamicModule, Module } from '@nestjs/common';
import { ScheduleModule } from '@nestjs/schedule';
import { DataSource } from 'typeorm';
import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import { Database } from '../database/database';
import { TOKEN } from './inject';
import { Signals } from './signals';
import { Sweep } from './sweep';
import { Troubles } from './troubles';
import { WorkerHost } from './worker';

/** What was opened before Nest started, and is closed after it has stopped. */
export interface Resources {
  settings: Settings;
  mappings: Mappings;
  log: Logger;
  database: Database;
  dataSource: DataSource;
}

@Module({ imports: [ScheduleModule.forRoot()], providers: [Sweep] })
export class RuntimeModule {
  static of({ settings, mappings, log, database, dataSource }: Resources): DynamicModule {
    const providers = [
      { provide: TOKEN.settings, useValue: settings },
      { provide: TOKEN.mappings, useValue: mappings },
      { provide: TOKEN.log, useValue: log },
      { provide: Database, useValue: database },
      { provide: DataSource, useValue: dataSource },
      Signals,
      Troubles,
      WorkerHost,
    ];
    return { module: RuntimeModule, global: true, providers, exports: providers };
  }
}
