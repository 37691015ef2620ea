import fc from 'fast-check';
import type { ConnectType } from '../../src/config/profile';
import { MESSAGE_TYPES } from '../../src/emdis';
import { PROFILES } from '../../src/sandbox';
import { InMemoryGateway, TODAY } from './in-memory-gateway';
import { conversation, kindsOf, leaves } from './filled';
import { filledPost, SOURCES } from './filled-json';
import { expectSound } from './fuzz-checks';

const RUNS = Number(process.env.BRIDGE_TEST_FUZZ_RUNS ?? 50);
const keys = (count: number): string => Array.from({ length: count }, (_, at) => `"k${at}":"ZQ${at}"`).join();

const WORDS = [
  '',
  ' ',
  'ZQ\0',
  '\ud800ZQ',
  'ZQ\udfff',
  'ZQ"\\',
  'ZQ\r\n\u2028;',
  'ZQ😀½ß',
  'ZQ'.repeat(3000),
  '\u200b',
  '0',
  '-1',
  '00000000',
  '9999-99-99',
  '0000',
  'constructor',
  '__proto__',
  'toString',
  '?',
];

/** As JSON text, since some of these have no JavaScript value. */
const VALUES = [
  ...WORDS.map((word) => JSON.stringify(word)),
  ...[
    'null',
    'true',
    '0',
    '-1',
    '1.5',
    '1e999',
    '1e21',
    '9'.repeat(19),
    '9'.repeat(400),
    '[]',
    '{}',
    '[null]',
    '[["ZQ"]]',
  ],
  ...[
    '[{"toString":"ZQ"}]',
    '{"toString":"ZQ"}',
    '{"__proto__":{"x":"ZQ"}}',
    '{"__proto__":"ZQ","n":12345678901234567}',
  ],
  ...WORDS.slice(2, 7).map((word) =>
    JSON.stringify([{ attachmentGuid: word, attachmentDescription: word, fileName: word }]),
  ),
  ...['{"":{"":"ZQ"}}', '{"a\\u0000\\ud800":"ZQ"}', '{"x":"ZQ1","X":"ZQ2"}', `{${keys(2000)}}`],
  ...[50, 5000].flatMap((deep) => [
    '['.repeat(deep) + ']'.repeat(deep),
    `${'{"a":'.repeat(deep)}"ZQ"${'}'.repeat(deep)}`,
  ]),
];

/** Puts JSON text in place of leaves, or of the blocks above them. */
function mutated(json: any, changes: [at: number, up: number, text: string][]): Buffer {
  const copy = structuredClone(json);
  changes.forEach(([at, up], n) => {
    const all = leaves(copy);
    const path = all[at % all.length]![0].split('.');
    const kept = path.slice(0, Math.max(1, path.length - up));
    kept.slice(0, -1).reduce((block, key) => block[key], copy)[kept.at(-1)!] = `<${n}>`;
  });
  return Buffer.from(JSON.stringify(copy).replace(/"<(\d)>"/g, (_, n) => changes[n]![2]));
}

function inbound(type: ConnectType, kind: 'adult' | 'cbu', profile?: string) {
  const { link, side, post } = filledPost(type, kind, profile);
  const gateway = link.far(side);
  const metaInformation = {
    referenceMessageId: post.id,
    deliveredAtUtc: TODAY.toISOString(),
    sendingRegistry: gateway.mappings.partners[0]!.ion,
    wmdaRemarks: ['ZQ'],
  };
  return { gateway, json: { originalMessage: post.body, metaInformation } };
}

const POSTS = (Object.keys(SOURCES) as ConnectType[]).flatMap((type) =>
  kindsOf(SOURCES[type]).map((kind) => [type, kind] as const),
);

test.each(PROFILES)('no mutated message of profile %s upsets the translation', (profile) => {
  // Version 1 has no cord reports.
  const posts = POSTS.filter(([type]) => profile !== 'v1' || !type.startsWith('cordReport'));
  const change = fc.tuple(
    fc.noBias(fc.nat()),
    fc.constantFrom(0, 0, 0, 0, 1, 2),
    fc.noBias(fc.constantFrom(...VALUES)),
  );
  const property = fc.property(
    fc.noBias(fc.constantFrom(...posts)),
    fc.array(change, { minLength: 1, maxLength: 3 }),
    ([type, kind], changes) => {
      const { gateway, json } = inbound(type, kind, profile);
      gateway.rehearsal.fromPartner(mutated(json, changes), type);
      gateway.rehearsal.expire();
      expectSound(gateway);
    },
  );
  fc.assert(property, { seed: 2027, numRuns: RUNS, endOnFailure: true });
});

test.each(POSTS.filter(([, kind]) => kind === 'cbu'))('no value of a %s is made into text unchecked', (type, kind) => {
  const { json } = inbound(type, kind);
  const all = leaves(json);
  // The first value that is refused hides the others, so each gets a message of its own. Tables carry the blocks.
  for (const [at] of [...all.entries()].filter(([, [path]]) => !/\.(patient|hla|idm|institution\w+)\./.test(path))) {
    const { gateway } = inbound(type, kind);
    const { outcome } = gateway.rehearsal.fromPartner(mutated(json, [[at, 0, '[{"toString":"ZQ"}]']]), type);
    expect([all[at]![0], outcome?.code]).not.toContain('INTERNAL');
  }
});

test.each(PROFILES)('no mutated statement upsets the translation under profile %s', (profile) => {
  const statements = MESSAGE_TYPES.flatMap((type) => kindsOf(type).map((kind) => [type, kind] as const));
  const change = fc.tuple(fc.noBias(fc.nat()), fc.noBias(fc.constantFrom(...WORDS)));
  const property = fc.property(
    fc.noBias(fc.constantFrom(...statements)),
    fc.array(change, { minLength: 1, maxLength: 3 }),
    ([type, kind], changes) => {
      const { link, side, statements } = conversation(type, kind, undefined, profile);
      const gateway = link.gateways[side];
      const written = statements.map(({ type, fields }) => {
        const entries = Object.entries(fields);
        for (const [at, word] of changes) entries[at % entries.length]![1] = word;
        return `${type}: ${entries.map(([name, value]) => `${name} = "${value.replaceAll('"', '""')}"`).join(', ')};\n`;
      });
      gateway.rehearsal.fromHub(Buffer.from(written.join('')), gateway.mappings.partners[0]!.hubCode);
      gateway.rehearsal.expire();
      expectSound(gateway);
    },
  );
  fc.assert(property, { seed: 2027, numRuns: RUNS, endOnFailure: true });
});

describe('ten times the text costs about ten times the time', () => {
  const SHAPES: Record<string, (size: number) => string> = {
    words: (size) => JSON.stringify('ZQ ½ '.repeat(size * 4)),
    'one word': (size) => JSON.stringify('ZQ\\"'.repeat(size * 5)),
    spaces: (size) => JSON.stringify(`ZQ${' '.repeat(size * 20)}ZQ`),
    keys: (size) => `{${keys(size)}}`,
    'keys under a long key': (size) => `{"${'k'.repeat(size)}":{${keys(size)}}}`,
  };

  test.each(Object.keys(SHAPES))('%s', (shape) => {
    const cost = (size: number): number => {
      const { gateway, json } = inbound('typingRequest', 'adult');
      json.originalMessage.request.remark = '<>';
      const bytes = Buffer.from(JSON.stringify(json).replace('"<>"', () => SHAPES[shape]!(size)));
      const before = process.cpuUsage();
      const [state] = gateway.look([gateway.rehearsal.fromPartner(bytes, 'typingRequest')]).states;
      const { user, system } = process.cpuUsage(before);
      expect(state).not.toContain('INTERNAL');
      return user + system;
    };
    const least = (size: number): number => Math.min(cost(size), cost(size));
    // A cost that grows with the square would be a hundred times.
    expect(least(4000) / least(400)).toBeLessThan(35);
  });
});

test.each([
  [200, 'done'],
  [201, 'held JSON_TOO_DEEP'],
])('a message with a path of %i characters is %s', (length, state) => {
  expect(new InMemoryGateway().partner('alert', { ['k'.repeat(length)]: 1 }).states).toEqual([state]);
});

test("an attachment's description is stored without NUL or half a character", () => {
  const { link, side, post } = filledPost('documents', 'adult');
  post.body.attachment[0].attachmentDescription = 'a\0b\ud800';
  link.pass(side, post);
  const { delivery } = link.far(side).rehearsal.deliveries.find(({ delivery }) => delivery.type === 'attachment')!;
  expect(delivery).toMatchObject({ call: { file: { description: 'a b\ufffd' } } });
});
