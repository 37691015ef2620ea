import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const ROOT = join(__dirname, '../..');

const pages = readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => join('docs', name));

/** A page without its code blocks, in which a `#` starts no heading. */
const proseOf = (page: string) => readFileSync(join(ROOT, page), 'utf8').replace(/^ *```[^]*?^ *```/gm, '');

/** The anchor that GitHub gives a heading. */
const anchorOf = (heading: string) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N}_ -]/gu, '')
    .replaceAll(' ', '-');

const anchorsOf = (page: string) => [...proseOf(page).matchAll(/^#+ (.+)$/gm)].map(([, text]) => anchorOf(text!));

/** Those with a scheme, such as `https:`, are left out. */
const linksOf = (page: string) => [...proseOf(page).matchAll(/\]\(([^):]+)\)/g)].map(([, link]) => link!);

function resolves(page: string, link: string): boolean {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(page), path) : page;
  return existsSync(join(ROOT, target)) && (anchor === undefined || anchorsOf(target).includes(anchor));
}

test.each(['README.md', ...pages])('every link and anchor in %s resolves', (page) => {
  expect(linksOf(page).filter((link) => !resolves(page, link))).toEqual([]);
});

test('the README leads to every page', () => {
  expect(linksOf('README.md')).toEqual(expect.arrayContaining(pages));
});

test.each([
  ['docs/hub.md#ecs-mail', true],
  ['docs/no-such-page.md', false],
  ['docs/hub.md#no-such-heading', false],
  ['#no-such-heading', false],
])('a link to %s resolves: %s', (link, expected) => {
  expect(resolves('README.md', link)).toBe(expected);
});
