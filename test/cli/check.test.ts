import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runCases } from '../../src/cli/rehearse/run-cases';
import { cleanUp } from '../support/cleanup';
import { ROOT, runCli } from '../support/program';
import { mappingsWith } from '../translation/in-memory-gateway';

const TYPING = 'given: [{file: typing-request.from-hub.msg}]\n';
const SAMPLE = 'given: [{file: sample-request.from-match-connect.json}]\n';
const WHOLE_JSON = `${TYPING}expect: [{message: typingRequest, file: typing-request.to-match-connect.json}]`;
const WHOLE_FML = `${SAMPLE}expect: [{file: sample-request.to-hub.msg}]`;
let dir: string;

beforeEach(() => {
  dir = mkdtempSync(join(tmpdir(), 'cases-'));
  cpSync(join(ROOT, 'examples'), dir, { recursive: true });
});
afterEach(async () => {
  await cleanUp();
  rmSync(dir, { recursive: true });
});

function differences(yaml: string | Buffer): string[] {
  writeFileSync(join(dir, 'case.yaml'), yaml);
  return runCases(dir, mappingsWith()).flatMap((result) =>
    result.differences.map((line) => line.replace(`${dir}/`, '')),
  );
}

function edit(name: string, from: string | RegExp, to: string): void {
  writeFileSync(join(dir, name), readFileSync(join(dir, name), 'utf8').replace(from, to));
}

test('the shipped cases pass, and a renamed field fails one', async () => {
  cpSync(join(ROOT, 'mappings'), dir, { recursive: true });
  writeFileSync(join(dir, 'profiles/v2.yaml'), 'messages: {typingRequest: {names: {requestId: id}}}');
  const [shipped, changed] = await Promise.all([runCli(['check']), runCli(['check'], { BRIDGE_MAPPINGS_DIR: dir })]);
  expect(shipped).toMatchObject({ code: 0, stdout: expect.stringContaining('Cases passed: 2 of 2.') });
  expect(changed.code).toBe(1);
  expect(changed.stdout).toContain('typingRequest request.requestId: expected "XA27-0001", found nothing');
});

test('--openapi reports a document that it cannot read', async () => {
  const result = await runCli(['check', '--openapi', join(dir, 'none.json')]);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('none.json') });
});

test('--openapi exits 1 and names the setting for a path that the document spells otherwise', async () => {
  const file = join(dir, 'openapi.json');
  writeFileSync(file, JSON.stringify({ openapi: '3.0.1', paths: { '/api/v2/sampleRequest': { post: {} } } }));
  const { code, stdout, stderr } = await runCli(['check', '--openapi', file]);
  expect(code).toBe(1);
  expect(stdout + stderr).toContain('messages.sampleRequest.send');
});

test('a whole JSON body is compared by name, value and type', () => {
  expect(differences(WHOLE_JSON)).toEqual([]);
  edit('typing-request.to-match-connect.json', '"weight": 76', '"weight": "76"');
  edit('typing-request.to-match-connect.json', '"abo"', '"ABO"');
  expect(differences(WHOLE_JSON)).toEqual([
    'typingRequest patient.ABO: expected "A", found nothing',
    'typingRequest patient.weight: expected "76", found 76',
    'typingRequest patient.abo: expected nothing, found "A"',
  ]);
});

test('a file of FML is compared statement by statement', () => {
  expect(differences(WHOLE_FML)).toEqual([]);
  edit('sample-request.to-hub.msg', '"XA815"', '"XA816"');
  expect(differences(WHOLE_FML)).toEqual(['SMP_REQ (statement 5) D_ID: expected "XA816", found "XA815"']);
  edit('sample-request.to-hub.msg', /PAT_STAT.*/, '');
  expect(differences(WHOLE_FML)).toEqual([expect.stringMatching(/PAT_UPD, SMP_REQ, found .* PAT_STAT, SMP_REQ$/)]);
});

test.each<[string, string[]]>([
  [`${TYPING}expect: [{message: MSG_ACK, fields: {ACK_DATE: 20270112}}]`, []],
  [`${TYPING}date: 2028-02-29\nexpect: [{message: msg_ack, fields: {ack_date: 20280229}}]`, []],
  [`${SAMPLE}expect: [{message: NEW_ADD}, {message: NEW_ADD, fields: {INST_ID: XBFIN1}}]`, []],
  [`${SAMPLE}expect: [{message: SMP_REQ, absent: [QU1]}]`, ['SMP_REQ QU1: expected nothing, found "10"']],
  [`${SAMPLE}expect: [{message: TYP_REQ}]`, ['expected TYP_REQ, found NEW_ADD']],
  [`${SAMPLE}stops: [{code: FIELD_VALUE}]`, ['expected a message refused with FIELD_VALUE, found none']],
  [`${SAMPLE}expect:\n- message: SMP_REQ\n  fields:\n    QU1:`, ['case.yaml:5: expect.0.fields.QU1: It has no value.']],
  [`${SAMPLE}expect: [{file: none.msg}]`, ['none.msg: It does not exist.']],
  [SAMPLE, ['the case proves nothing']],
  ['given: [{text: "#"}]\nstops: [{state: held, code: NO_MESSAGE, field: P_ID}]', ['found none', 'held NO_MESSAGE']],
  ['given: [{text: "#", partner: XZ}]\nstops: [{code: X}]', ['given.0.partner: No partner has this hub code.']],
])('%j gives %j', (yaml, expected) => {
  expect(differences(yaml)).toEqual(expected.map((part) => expect.stringContaining(part)));
});

test('a case may be UTF-16 with CRLF, and its values stay text', () => {
  const path = 'request.institutionPaying.organisation.postalCode';
  const saved = (zip: string) =>
    Buffer.from(`\ufeff${TYPING}Expect:\r\n- Message: typingRequest\r\n  Fields: {${path}: ${zip}}\r\n`, 'utf16le');
  expect(differences(saved('01067'))).toEqual([]);
  expect(differences(saved('1067'))).toEqual([`typingRequest ${path}: expected "1067", found "01067"`]);
});
