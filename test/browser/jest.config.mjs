import usual from '../../jest.config.mjs';

export default { ...usual, rootDir: '../..', testMatch: ['**/*.browser.ts'], testTimeout: 180_000 };
