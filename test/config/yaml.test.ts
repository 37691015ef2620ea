import { join } from 'node:path';
import fc from 'fast-check';
import { z } from 'zod';
import { readYaml } from '../../src/config/load-mappings';
import { choice, text } from '../../src/config/scalars';
import { folderWith, mistakesOf } from './mapping-folder';

const schema = z.strictObject({
  hubCode: text,
  id: text.optional(),
  city: text.default('none'),
  kinds: z.array(choice(['typing', 'sample'])).default([]),
  more: z.record(z.string(), z.unknown()).optional(),
});
const read = (content: string | Buffer) => readYaml(join(folderWith({ 'a.yaml': content }), 'a.yaml'), schema);

const CLEAN = 'hubCode: NO\nid: 0201\ncity: Tromsø\nkinds:\n  - sample\n';

it.each<[string, string | Buffer]>([
  ['nothing odd', CLEAN],
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
  ['Latin-1', Buffer.from(CLEAN, 'latin1')],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['CR', CLEAN.replaceAll('\n', '\r')],
  ['no-break spaces', CLEAN.replaceAll(' ', '\u00a0')],
  ['document marks', `---\n${CLEAN}---\n`],
  ['other spellings of keys', 'HUB_CODE :  NO \nId: !!int 0201\nCity: "Tromsø"\nKINDS: Sample'],
  ['empty values', `${CLEAN}  -\nmore: ~`],
])('reads a file with %s', (_, content) => {
  expect(read(content)).toEqual({ hubCode: 'NO', id: '0201', city: 'Tromsø', kinds: ['sample'] });
});

it('follows aliases and merge keys', () => {
  const { more } = read('hubCode: NO\nmore:\n  a: &a {x: 1, y: 2}\n  b: {y: 3, <<: *a}');
  expect(more).toEqual({ a: { x: '1', y: '2' }, b: { x: '1', y: '3' } });
});

const tenfold = (level: number) => `  l${level + 1}: &l${level + 1} [${Array(10).fill(`*l${level}`).join()}]`;

it.each([
  ['a repeated key', 'hubCode: XB', /^a.yaml:2: hubCode: The key is already set on line 1/],
  ['a key repeated in other case', 'hubcode: XB', /^a.yaml:2: hubCode: The key is already set on line 1/],
  ['a tab', 'more:\n\ta: b', /^a.yaml:3: The line is indented with a tab. Indent with spaces/],
  ['no space after a colon', 'id:1\ncity: x', /^a.yaml:2: .*`key: value`/],
  ['no space after a colon in braces', 'more: {M:medium}', /^a.yaml:2: more.M:medium: The colon has no space/],
  ['a Markdown fence', '```', /^a.yaml:2: This is a Markdown fence/],
  ['a list without brackets', 'kinds: typing, sample', /^a.yaml:2: kinds: .* Write a list/],
  ['a second document', '---\nid: 1', /^a.yaml:2: A second document/],
  ['a tag', 'id: !!js/function "() => 1"', /^a.yaml:2: id: .* is a YAML tag/],
  ['an alias of itself', 'more: &m {a: *m}', /^a.yaml:2: more.a: The alias has no anchor/],
  ['an alias bomb', `more:\n  l0: &l0 x\n${[...Array(12).keys()].map(tenfold).join('\n')}`, /Aliases expand/],
  ['deep nesting', `more: ${'['.repeat(100)}${']'.repeat(100)}`, /nested more than 32 deep/],
  ['nesting that exhausts the parser', `more: ${'['.repeat(20_000)}${']'.repeat(20_000)}`, /^a.yaml:2/],
  ['a key that objects inherit', '__proto__: {id: 1}', /^a.yaml:2: __proto__: There is no such key/],
  ['more than a mebibyte', '#'.repeat(2 ** 20), /at most 1 MiB/],
])('refuses %s', (_, rest, mistake) => {
  expect(mistakesOf(() => read(`hubCode: XA\n${rest}`))).toEqual([expect.stringMatching(mistake)]);
});

it('refuses UTF-8 with a stray Latin-1 byte, rather than garble it', () => {
  const mixed = Buffer.concat([Buffer.from(CLEAN), Buffer.from('# café', 'latin1')]);
  expect(mistakesOf(() => read(mixed))).toEqual([expect.stringMatching(/^a.yaml:3: The file mixes encodings/)]);
});

it('answers any text with a value or a list of mistakes', () => {
  const piece = fc.constantFrom(...'\n\n  \t:-?,[]{}"\'#|>!%\0', ': ', '- ', '&a ', '*a', '<<', '---', 'more', 'kinds');
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 20 }), (pieces) => void mistakesOf(() => read(pieces.join('')))),
    { seed: 201, numRuns: 500 },
  );
});
