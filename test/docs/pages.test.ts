import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PAGES } from './pages';

const ROOT = join(__dirname, '../..');

test.each(Object.entries(PAGES))('docs/%s is what `npm run docs` writes', (name, write) => {
  const file = join(ROOT, 'docs', name);
  if (process.env.WRITE_DOCS) writeFileSync(file, write());
  expect(readFileSync(file, 'utf8')).toBe(write());
});

test('every link in the manual leads somewhere', () => {
  const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];
  const links = pages.flatMap((page) =>
    [...readFileSync(join(ROOT, page), 'utf8').matchAll(/\]\(([^)#:]+)[)#]/g)].map(([, to]) =>
      join(dirname(page), to!),
    ),
  );
  expect(links.length).toBeGreaterThan(10);
  expect(links.filter((link) => !existsSync(join(ROOT, link)))).toEqual([]);
});
