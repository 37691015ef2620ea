import usual from '../../../jest.config.mjs';

export default { ...usual, rootDir: '../../..', testMatch: ['**/*.make.ts'], testTimeout: 180_000 };
