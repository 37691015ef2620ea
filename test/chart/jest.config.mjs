import usual from '../../jest.config.mjs';

export default { ...usual, rootDir: '../..', testMatch: ['**/*.chart.ts'], maxWorkers: 1 };
