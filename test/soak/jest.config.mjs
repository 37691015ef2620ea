import { integration, run } from '../../jest.config.mjs';

export default { ...run, ...integration, rootDir: '../..', testMatch: ['**/*.soak.ts'], testTimeout: 6 * 3_600_000 };
