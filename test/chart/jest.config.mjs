import { integration, run } from '../../jest.config.mjs';

export default { ...run, ...integration, rootDir: '../..', testMatch: ['**/*.chart.ts'], maxWorkers: 1 };
