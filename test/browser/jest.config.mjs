import { integration, run } from '../../jest.config.mjs';

export default { ...run, ...integration, rootDir: '../..', testMatch: ['**/*.browser.ts'], testTimeout: 180_000 };
