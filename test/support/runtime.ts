import 'reflect-metadata';
import { SELF_DECLARED_DEPS_METADATA } from '@nestjs/common/constants';
import type { Logger } from 'pino';
import type { Mappings } from '../../src/config/mapping';
import type { Settings } from '../../src/config/settings';
import { Database } from '../../src/database/database';
import { TOKEN } from '../../src/runtime/inject';
import { Troubles } from '../../src/runtime/troubles';

type Class<T> = new (...needs: any[]) => T;

/** One replica's providers, made on demand as Nest would, but without modules or hooks: a test starts what it needs. */
export class Runtime {
  private readonly made = new Map<unknown, unknown>();

  constructor(
    settings: Settings,
    readonly mappings: Mappings,
    database: Database,
    log: Logger,
  ) {
    this.made.set(TOKEN.settings, settings).set(TOKEN.mappings, mappings).set(TOKEN.log, log).set(Database, database);
  }

  get troubles(): Troubles {
    return this.get(Troubles);
  }

  /** Puts a stand-in in a provider's place. */
  with<T>(provider: Class<T>, standIn: Partial<T>): this {
    this.made.set(provider, standIn);
    return this;
  }

  get<T>(provider: Class<T>): T {
    if (!this.made.has(provider)) {
      const needs = [...(Reflect.getMetadata('design:paramtypes', provider) ?? [])];
      for (const { index, param } of Reflect.getMetadata(SELF_DECLARED_DEPS_METADATA, provider) ?? [])
        needs[index] = param;
      this.made.set(provider, new provider(...needs.map((need) => this.get(need))));
    }
    return this.made.get(provider) as T;
  }
}
