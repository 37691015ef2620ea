import { type DynamicModule, Module } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Runtime } from './runtime';

/** Offers every module what was opened before Nest started, and is closed after it has stopped. */
@Module({})
export class RuntimeModule {
  static of(runtime: Runtime, dataSource: DataSource): DynamicModule {
    const providers = [
      { provide: Runtime, useValue: runtime },
      { provide: DataSource, useValue: dataSource },
    ];
    return { module: RuntimeModule, global: true, providers, exports: providers };
  }
}
