import { createRequire } from 'node:module';
import { TestEnvironment } from 'jest-environment-node';

/** Gives the sandbox the worker's own `require`, for shared-libraries.ts. */
export default class Environment extends TestEnvironment {
  constructor(...given) {
    super(...given);
    this.global.requireInWorker = createRequire(import.meta.url);
    // Decorators keep their metadata on Reflect, where the shared Nest and TypeORM must find it.
    this.global.Reflect = Reflect;
  }
}
