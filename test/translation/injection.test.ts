import fc from 'fast-check';
import type { ConnectType } from '../../src/config/profile';
import { fieldsOf, readFml } from '../../src/emdis';
import { render } from '../../src/translation/core/outcome';
import { InMemoryGateway } from './in-memory-gateway';
import { filledPost } from './filled-json';
import { expectSound } from './fuzz-checks';

const TAIL = ', X_ADDED = 1; ADMIN: ACTION = CBU_FULL, PARAM = ';
/** Each would end a string for some reader, or turns into a quote or a backslash when it is respelled. */
const ENDINGS = [
  '"',
  '""',
  "'",
  '\\',
  '\\"',
  '\\\\"',
  '“',
  '”',
  '＂',
  '＼',
  '″',
  '\n',
  '\r',
  '\u2028',
  '\x85',
  '\0',
  '\x1a',
  '#',
  ';',
  '\u0122',
  '"\u200b',
  '\\\u200b',
];
const hostile = fc
  .tuple(fc.nat(62), fc.constantFrom(...ENDINGS), fc.constantFrom(...ENDINGS), fc.boolean())
  .map(([lead, first, last, whole]) => 'ZQ'.padEnd(lead, 'x') + first + (whole ? TAIL + last : ''));

/** Where a partner chooses the words: remarks, names, ids, and the names of fields that it adds. */
const PLACES: [ConnectType, string][] = [
  ['typingRequest', 'request.remark'],
  ['typingRequest', 'request.requestId'],
  ['typingRequest', 'request.institutionPaying.organisationId'],
  ['typingRequest', 'request.institutionPaying.organisation.name'],
  ['typingRequest', 'request.institutionPaying.contactPerson.phone'],
  ['typingRequest', 'patient.lastName'],
  ['typingRequest', 'patient.patientId'],
  ['typingRequest', 'patient.emdisPatientId'],
  ['typingRequest', 'patient.hla.a.dna.field1'],
  ['typingRequest', 'request.*'],
  ['typingResult', 'response.hlaNomenclatureVersion'],
  ['sampleArrival', '*.labelId'],
  ['genericRequest', '*.reason'],
  ['text', '*.text'],
  ['text', 'donor.donorId'],
  ['documents', 'attachment.0.fileName'],
  ['documents', 'attachment.0.attachmentDescription'],
  ['messageResponse', '*.remark'],
];

/** A first `*` is the wrapper, if there is one. A last `*` is a new field that has the words as its name. */
function plant(body: any, path: string, words: string): void {
  const parts = path.split('.');
  const last = parts.pop()!;
  const wrapper = (): any => Object.values<any>(body).find((block) => block?.[last]) ?? body;
  const block = parts.reduce((above, key) => (key === '*' ? wrapper() : above[key]), body);
  if (last === '*') block[words.replace('ZQ', '')] = 1;
  else block[last] = words;
}

test.each(PLACES)('the words in a %s at %s add no statement and no field', (type, path) => {
  const property = fc.property(hostile, (words) => {
    const { link, side, post } = filledPost(type, type === 'text' ? 'cbu' : 'adult');
    plant(post.body, path, words);
    const { hub } = link.pass(side, post);
    const gateway = link.far(side);
    expectSound(gateway);
    for (const { type, ...fields } of hub) {
      expect(type).not.toBe('ADMIN');
      expect(
        Object.keys(fields).filter(
          (name) => !/^(D_GRID|CB_ID)$/.test(name) && !fieldsOf(type as any)!.has(name as any),
        ),
      ).toEqual([]);
    }
    // A hub may read a backslash as an escape, or take `""` for two strings. Each line must end the same for it.
    for (const { delivery } of gateway.rehearsal.deliveries.filter(({ delivery }) => delivery.queue === 'hub')) {
      const bytes = render(delivery, { state: 'done', deliveries: [], withdrawn: [], wakes: [] }, gateway.mappings);
      const lines = bytes.toString('latin1').trimEnd().split('\n');
      expect(lines.filter((line) => !/^(\w+:| {2}\w+ = "[^"\p{Cc}]*(?<!\\)"[,;])$/u.test(line))).toEqual([]);
    }
  });
  fc.assert(property, { seed: 2027, numRuns: 8, endOnFailure: true });
});

test.each([
  ['apostrophe', `a\\'; ADMIN: ACTION = 'x\\`],
  ['double', `a\\ "; ADMIN: ACTION = "x\\`],
] as const)('with quote: %s, the text of an alert stays in its line', (quote, line) => {
  const gateway = new InMemoryGateway({ partner: { quote } });
  gateway.partner('alert', { messageText: 'a\\"; ADMIN: ACTION = "x\\' });
  const [{ delivery }] = gateway.rehearsal.deliveries as [any];
  const outcome = gateway.rehearsal.entries[0]!.outcome!;
  const read = [...readFml(render(delivery, outcome, gateway.mappings))];
  expect(read.map(({ statement }) => [statement?.type, statement?.fields.TXT_LINE2?.trim()])).toEqual([
    ['TXT_MSG', line],
  ]);
  expect(outcome.account?.changed).toContainEqual({ field: 'TXT_LINE2', how: expect.stringContaining('backslash') });
});
