import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { converse } from '../../src/cli/rehearse/conversation';
import { headline } from '../../src/cli/rehearse/show';
import { typeNamed } from '../../src/cli/rehearse/type-names';
import { readFml } from '../../src/emdis';
import { cleanUp } from '../support/cleanup';
import { ROOT, runCli } from '../support/program';
import { mappingsWith, TODAY } from '../translation/in-memory-gateway';

const example = (name: string) => join(ROOT, 'examples', name);
const [FML_FILE, JSON_FILE] = [
  example('typing-request.from-hub.msg'),
  example('sample-request.from-match-connect.json'),
];
const FML = readFileSync(FML_FILE, 'latin1');
const JSON_TEXT = readFileSync(JSON_FILE, 'utf8').replace('Example Typing Lab', 'Müller Lab');
const mappings = mappingsWith();

const run = (...texts: (string | Buffer)[]) =>
  converse(
    texts.map((text, at) => ({ file: `f${at + 1}`, bytes: Buffer.from(text) })),
    mappings,
    TODAY,
  );
const outputs = (text: string | Buffer) => run(text).flatMap((report) => report.outputs);
const statements = (fml: string | Buffer) => [...readFml(Buffer.from(fml))].map(({ statement }) => statement);

afterEach(cleanUp);

describe('the command', () => {
  test('translates both examples as shown there, and says that it uses the example mappings', async () => {
    const { code, stdout, stderr } = await runCli(['translate', '--json', FML_FILE, JSON_FILE], {}, tmpdir());
    expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringContaining('Using the example mappings') });
    const { ok, messages } = JSON.parse(stdout);
    expect(ok).toBe(true);
    expect(messages[2]).toMatchObject({ line: 7, type: 'TYP_REQ', state: 'done' });
    expect(messages[2].account.carried).toContain('RESOLUT');
    expect(messages[2].outputs[0].path).toBe('extendedTypingRequestRequest');
    expect(messages[2].outputs[0].body).toEqual(
      JSON.parse(readFileSync(example('typing-request.to-match-connect.json'), 'utf8')),
    );
    expect(statements(messages[3].outputs[0].fml)).toEqual(
      statements(readFileSync(example('sample-request.to-hub.msg'))),
    );
  });

  test('exits 1 for a finding and 2 for an unknown type', async () => {
    const [held, usage] = await Promise.all([
      runCli(['translate', 'examples/typing-request.to-match-connect.json']),
      runCli(['translate', '--type', 'nonsense', JSON_FILE]),
    ]);
    expect(held).toMatchObject({ code: 1, stdout: expect.stringContaining('connect.json:1: held UNREADABLE') });
    expect(usage).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('sampleRequest') });
  });
});

describe('a conversation', () => {
  const CANCEL =
    'REQ_CAN: HUB_RCV = "XB", P_ID = "XA000123", D_ID = "XB4711", REF_CODE = "XA27-0001", REQ_TYPE = "TYP";';

  test('a follow-up needs its request in an earlier file', () => {
    expect(run(CANCEL)).toMatchObject([{ code: 'REQUEST_UNKNOWN', remedy: expect.stringContaining("request's file") }]);
    expect(run(FML, CANCEL)[3]).toMatchObject({ state: 'done', outputs: [{ path: 'requestCancellationRequest' }] });
  });

  test('a wait runs out only after the last file', () => {
    const [facts, request] = FML.split(/(?=TYP_REQ)/) as [string, string];
    expect(run(request, facts).map(({ state }) => state)).toEqual(['done', 'done', 'done']);
    expect(run(request, request.replace('0001', '0002')).map(({ state }) => state)).toEqual(['refused', 'refused']);
  });

  test.each([
    ['typingResult', 'typingResult'],
    ['TypingResponse', 'typingResult'],
    ['extendedTypingResponse', 'typingResult'],
    ['extendedTypingCbuResponse', 'typingResult'],
    ['cordBloodUnitReportRequest', 'cordReportRequest'],
    ['somethingNew', undefined],
  ])('%s is the type %s', (name, type) => expect(typeNamed(name, mappings.profiles)).toBe(type));

  test('JSON without a type takes the given one', () => {
    const bytes = Buffer.from(JSON_TEXT.replace('"sampleRequest"', '""'));
    expect(run(bytes)).toMatchObject([{ state: 'held', code: 'TYPE_UNKNOWN' }]);
    expect(converse([{ file: 'f', bytes, type: 'sampleRequest' }], mappings, TODAY)).toMatchObject([{ state: 'done' }]);
  });

  test.each([`[\n${JSON_TEXT},\n{}]`, `{"generalInformation": {}, "Messages": [\n${JSON_TEXT},\n{}]}`])(
    'each message of a list has its line (%#)',
    (text) =>
      expect(run(text)).toMatchObject([
        { line: 2, state: 'done' },
        { line: 90, state: 'held' },
      ]),
  );
});

describe('files as people save them', () => {
  test.each<[string, (text: string) => string | Buffer]>([
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE without a mark', (text) => Buffer.from(text, 'utf16le').swap16()],
    ['Latin-1', (text) => Buffer.from(text, 'latin1')],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['CR', (text) => text.replaceAll('\n', '\r')],
    ['tabs', (text) => text.replaceAll('  ', '\t')],
    ['an end-of-file mark', (text) => `${text}\x1a`],
    ['names in lower case', (text) => text.replace(/"\w+":|\w+ =/g, (name) => name.toLowerCase())],
  ])("%s gives the clean file's result", (_name, save) => {
    expect(outputs(save(FML))).toEqual(outputs(FML));
    expect(outputs(save(JSON_TEXT))).toEqual(outputs(JSON_TEXT));
    expect(outputs(save(JSON_TEXT))[0]).toMatchObject({ fml: expect.stringContaining('ADDR_1 = "Müller Lab"') });
  });

  test('FML that mixes encodings gets a note with the field', () => {
    const notes = (remark: string) => run(Buffer.from(FML.replace('March', remark), 'latin1'))[2]?.account.notes;
    expect(notes('M\xc3\xa4rz')).toEqual([expect.stringMatching(/mix UTF-8 and Latin-1.* REMARK$/)]);
    expect(notes('M\xe4rz')).toBeUndefined();
  });

  const changed = (from: string, to: string) => JSON_TEXT.replace(from, to);
  test.each([
    ['', /^f1:1: held NO_MESSAGE/],
    ['# only a comment\n', /^f1:1: held NO_MESSAGE/],
    ['[]', /^f1:1: held NO_MESSAGE/],
    ['{"generalInformation": {}, "messages": null}', /^f1:1: held NO_MESSAGE/],
    ['['.repeat(100_000), /^f1:1: held JSON_TOO_DEEP/],
    [changed('"EDTA",', '"EDTA"'), /^f1:7: held JSON_MALFORMED: .* column 9/],
    [changed('"EDTA",', '"EDTA"').replaceAll('\n', '\r'), /^f1:7: held JSON_MALFORMED/],
    [changed('10,', '10, "quantity": 11,'), /^f1:7: held FIELD_REPEATED: "quantity"/],
    [changed('10,', '10, "quantity": 10.0,'), /^f1:1: sampleRequest done$/],
    [changed('10,', '10, "Quantity": 11,'), /^f1:1: sampleRequest refused FIELD_REPEATED: prod1.Quantity/],
    [changed('"sendingRegistry"', '"SendingRegistry": 9993, "sendingRegistry"'), /FIELD_REPEATED: SendingRegistry/],
    [changed('10,', '"n/a",'), /^f1:1: sampleRequest refused FIELD_VALUE: prod1.quantity/],
    [Buffer.concat([Buffer.from(JSON_TEXT), Buffer.from([0xe9])]), /^f1:15: held ENCODING_MIXED/],
  ])('what is wrong or ambiguous is named with its place (%#)', (text, line) => {
    expect(run(text).map(headline)).toEqual([expect.stringMatching(line)]);
  });
});
