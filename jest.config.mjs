/** As tsconfig.json has it. Types are checked by tsc, not here. */
const SWC = {
  jsc: {
    target: 'es2023',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: true },
  },
  module: { type: 'commonjs' },
};

/** The tests that need neither the build nor Postgres, by folder or file. Every other one is an integration test. */
const UNIT_TESTS = [
  'access/tokens.test.ts',
  'cli/openapi.test.ts',
  'config/',
  'console/markup.test.ts',
  'docs/',
  'ecs/wire-settings.test.ts',
  'ecs/wire-texts.test.ts',
  'emdis/',
  'inventory/reading.test.ts',
  'legacy/routing.test.ts',
  'lists/rows.test.ts',
  'monitoring/runbook.test.ts',
  'pairings/',
  'sandbox/',
  'translation/',
  'upload/record.test.ts',
  'upload/reported.test.ts',
  'upload/settings.test.ts',
  'wire/',
  'wmda/json.test.ts',
].map((path) => `**/test/${path.replace(/\/$/, '/**/*.test.ts')}`);

/** For tests that need neither the build nor Postgres. */
export const unit = {
  roots: ['<rootDir>/test'],
  // any-ascii is an ES module, which Node can require and jest cannot.
  transform: { '\\.ts$|any-ascii/.+\\.js$': ['@swc/jest', SWC] },
  transformIgnorePatterns: ['/node_modules/(?!any-ascii/)'],
  // In jest's sandbox each use of a global is slow, unless it is passed in like this.
  sandboxInjectedGlobals: ['Array', 'JSON', 'Map', 'Math', 'Number', 'Object', 'Set', 'String'],
  globalSetup: '<rootDir>/test/support/global-environment.ts',
};

/** Builds `dist` and starts a Postgres first. */
export const integration = {
  ...unit,
  globalSetup: '<rootDir>/test/support/global-setup.ts',
  globalTeardown: '<rootDir>/test/support/global-teardown.ts',
};

/** What jest sets for a whole run, and not for a project. */
export const run = {
  // Most of a test's time goes to waiting for other processes, so more workers than cores pay off.
  maxWorkers: 3,
  testSequencer: '<rootDir>/test/support/sequencer.mjs',
  testTimeout: 300_000,
};

export default {
  ...run,
  projects: [
    { ...unit, displayName: 'unit', testMatch: UNIT_TESTS },
    {
      ...integration,
      displayName: 'integration',
      testMatch: ['**/*.test.ts', ...UNIT_TESTS.map((glob) => `!${glob}`)],
    },
  ],
};
