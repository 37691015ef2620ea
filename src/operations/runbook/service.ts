import type { Entries } from './entry';

export const SERVICE: Entries = {
  DATABASE_DOWN: ['Postgres does not answer.', 'Check the server and `DATABASE_URL`. Work resumes by itself.'],
};
