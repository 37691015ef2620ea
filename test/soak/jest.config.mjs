import usual from '../../jest.config.mjs';

export default { ...usual, rootDir: '../..', testMatch: ['**/*.soak.ts'], testTimeout: 3_600_000 };
