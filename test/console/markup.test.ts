import { html } from '../../src/console/markup/html';
import { link } from '../../src/console/markup/links';
import { duration, exactly } from '../../src/console/markup/times';

test('text is escaped in content and in attributes, and markup made by the tag is kept', () => {
  const text = `<b>"&'`;
  const safe = '&lt;b&gt;&quot;&amp;&#39;';
  expect(String(html`<i title="${text}">${[text, html`<br />`, 0, null, false]}</i>`)).toBe(
    `<i title="${safe}">${safe}<br />0</i>`,
  );
});

test('an object that only looks like markup is text', () => {
  expect(String(html`${{ toString: () => '<b>' } as any}`)).toBe('&lt;b&gt;');
});

test('text cannot stand in a tag outside quotes', () => {
  expect(() => html`<i class="a" ${'onclick=x'}></i>`).toThrow('double quotes');
});

test('a character that would turn an id around is shown by its number', () => {
  expect(String(html`${'XB\u202e1174\0'}`)).toBe('XB[U+202E]1174[U+0000]');
});

test('a link stays below the console and leaves out empty parameters', () => {
  expect(link(['messages', '//x?y'], { q: 'a&b', state: '' })).toBe('/console/messages/%2F%2Fx%3Fy?q=a%26b');
});

test('times are rounded down, and exact ones name their zone', () => {
  expect([0, 59, 60, 7199, 172_800].map(duration)).toEqual(['0 seconds', '59 seconds', '1 minute', '1 hour', '2 days']);
  expect(String(exactly('2027-01-01T00:30:05+01:00'))).toContain('31 Dec 2026, 23:30:05 UTC');
});
