declare const requireInWorker: (name: string) => unknown;

/**
 * Jest would load these anew for each test file, which costs more than most files' tests. They live outside the
 * sandbox, so a Date, Map or Error fails `instanceof` on its way in or out. That keeps pg off the list.
 */
const SHARED = [
  '@nestjs/common',
  '@nestjs/core',
  '@nestjs/platform-fastify',
  '@nestjs/schedule',
  'fast-check',
  'fastify',
  'iconv-lite',
  'pino',
  'reflect-metadata',
  'typeorm',
  'undici',
  'yaml',
  'zod',
];

for (const name of SHARED) jest.doMock(name, () => requireInWorker(name));
