import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PAGES } from './pages';

test.each(Object.entries(PAGES))('docs/reference/%s is what `npm run docs` writes', (name, write) => {
  const file = join(__dirname, '../../docs/reference', name);
  if (process.env.WRITE_DOCS) writeFileSync(file, write());
  expect(readFileSync(file, 'utf8')).toBe(write());
});
