import { run, unit } from '../../jest.config.mjs';

export default { ...run, ...unit, rootDir: '../..', testMatch: ['**/*.gnupg.ts'], maxWorkers: 1 };
