import usual from '../../jest.config.mjs';

export default {
  ...usual,
  rootDir: '../..',
  testMatch: ['**/*.gnupg.ts'],
  maxWorkers: 1,
  // It needs neither a build nor Postgres.
  globalSetup: undefined,
  globalTeardown: undefined,
};
