import { fitCharset, readFml } from '../../src/emdis';
import { normalForm } from '../../src/emdis/normal-form';
import { parseJson } from '../../src/match-connect/json';
import { render } from '../../src/translation/core/outcome';
import { fmlOptions } from '../../src/translation/sources/source';
import type { InMemoryGateway } from './in-memory-gateway';
import { squeezed } from './filled';

/** Every value that a test plants has this in it. */
export const PLANTED = 'ZQ';

/** Postgres takes neither NUL nor half a character. */
const UNSTORABLE = /(?<!\\)\\u(0000|d[89a-f])/;

/** The writer may respell quotes, spaces and what the charset lacks, and nothing else. */
const plain = (field: string, value: string): string =>
  squeezed(normalForm(field, fitCharset(value).trim())).replaceAll('"', "'");

/** Checks all that a gateway has done: no fault of its own, no value in the journal's words, and bytes that read back. */
export function expectSound({ rehearsal, mappings }: InMemoryGateway): void {
  for (const { outcome } of [...rehearsal.entries, ...rehearsal.deliveries]) {
    expect(`${outcome?.code} ${outcome?.cause}`).not.toMatch(/^INTERNAL/);
    const words = JSON.stringify([outcome?.cause, outcome?.account]);
    expect(words).not.toContain(PLANTED);
    expect(words).not.toMatch(UNSTORABLE);
  }
  for (const { delivery } of rehearsal.deliveries) {
    expect(JSON.stringify({ ...delivery, body: undefined, statements: undefined })).not.toMatch(UNSTORABLE);
    const bytes = render(delivery, { state: 'done', deliveries: [], withdrawn: [], wakes: [] }, mappings);
    if (delivery.queue === 'wmda') {
      expect(JSON.stringify(parseJson(bytes.toString()))).toBe(JSON.stringify(delivery.body));
      continue;
    }
    if (delivery.queue === 'legacy') throw new Error('Nothing stays on EMDIS here.');
    const lines = ({ type, fields }: { type: string; fields: Readonly<Record<string, string>> }): string[] => [
      type,
      ...Object.entries(fields).flatMap(([name, value]) => (plain(name, value) ? `${name}=${plain(name, value)}` : [])),
    ];
    const read = [...readFml(bytes, fmlOptions(mappings.partners[0]!))];
    expect(read.flatMap(({ fault }) => fault ?? [])).toEqual([]);
    expect(read.flatMap(({ statement }) => lines(statement!)).join('\n')).toBe(
      delivery.statements.flatMap(lines).join('\n'),
    );
  }
}
