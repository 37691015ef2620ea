import { join } from 'node:path';
import ts from 'typescript';

const ROOT = join(__dirname, '../..');
const FILE = join(ROOT, 'src/in-memory.ts');

const HEAD = `
import { isCode } from './common/codes';
import { Failure } from './common/failure';
import type { Fields, MessageType } from './emdis';
import type { MessagePath } from './match-connect/messages';
import type { Entries } from './monitoring/runbook/entry';
import type { Table } from './translation/facts/table';
import { coded, exact } from './translation/fields/codecs';
import { pair, type Pairing, under } from './translation/fields/pairing';
import { Hold } from './translation/fields/stops';
declare const fields: Fields;
declare const table: Table<object, 'byPair'>;
type Lines = Pairing<MessagePath<'typingRequest'>>[];`.split('\n');

/** A line of code with a gap, what rightly fills the gap, and a slip. */
const CASES: [name: string, line: string, right: string, slip: string][] = [
  ['a message type', "'…' satisfies MessageType", 'TYP_REQ', 'TYP_RQE'],
  ['a field', 'fields.…', 'P_ID', 'P_NEW_STATUS'],
  ['a field in a table', "pair('…', 'requestId', exact)", 'REF_CODE', 'REF_COED'],
  ['a JSON path', "[pair('REF_CODE', '…', exact)] satisfies Lines", 'requestId', 'requestID'],
  ['a JSON path in a block', "under('patient', [pair('P_SEX', '…', exact)]) satisfies Lines", 'sex', 'sxe'],
  ['a code table', "coded('…')", 'sampleType', 'sampleTypes'],
  ['the code of a failure', "new Failure('…', '')", 'WMDA_UNAUTHORIZED', 'WMDA_UNAUTHORISED'],
  ['the code of a hold', "new Hold('…', '')", 'DONOR_UNKNOWN', 'DONOR_UNKOWN'],
  ['a code that is compared', "isCode('stored', '…')", 'DONOR_UNKNOWN', 'DONOR_UNKOWN'],
  ['the code of a remedy', "({ …: ['', ''] }) satisfies Entries", 'DONOR_UNKNOWN', 'DONOR_UNKOWN'],
  ['the key of a look-up', "table.find('byPair', …)", "'partner', 'patient', 'donor'", "'partner', 'patient'"],
];

const filled = (line: string, word: string) => `${line.replace('…', word)};`;
const LINES = [...HEAD, ...CASES.flatMap(([, line, right, slip]) => [filled(line, right), filled(line, slip)])];

/** The errors of that one file under the project's own options. What it imports is read but not checked. */
function compile(): { line: string | undefined; message: string }[] {
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), (path) => ts.sys.readFile(path));
  const { options } = ts.convertCompilerOptionsFromJson({ ...config.compilerOptions, types: [] }, ROOT);
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => (path === FILE ? LINES.join('\n') : ts.sys.readFile(path));
  const program = ts.createProgram([FILE], options, host);
  const file = program.getSourceFile(FILE)!;
  return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((error) => ({
    line: LINES[file.getLineAndCharacterOfPosition(error.start!).line],
    message: ts.flattenDiagnosticMessageText(error.messageText, '\n'),
  }));
}

let errors: ReturnType<typeof compile>;
const errorsIn = (...lines: string[]) => errors.filter(({ line }) => lines.includes(line!));

beforeAll(() => {
  errors = compile();
});

it('finds all that the cases import', () => {
  expect(errorsIn(...HEAD)).toEqual([]);
});

it.each(CASES)('does not compile a slip in %s', (_name, line, right, slip) => {
  expect(errorsIn(filled(line, right))).toEqual([]);
  expect(errorsIn(filled(line, slip))).toHaveLength(1);
});
