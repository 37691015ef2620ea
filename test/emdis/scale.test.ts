import { isComplete, PAUSE, readFml, readFmlWithPauses } from '../../src/emdis';

const fill = (unit: string, size: number) => unit.repeat(size / unit.length);

/** Processor time, which other work on the machine does not stretch. */
function millisecondsFor(text: string): number {
  const bytes = Buffer.from(text);
  const before = process.cpuUsage();
  for (const item of readFml(bytes)) void item;
  isComplete(bytes);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

const REPEATED = ['"', "'x", ';', 'x;', 'T: A = "x;', 'ADMIN: A = "x;', 'T: A = "x"y;', `="a='b`, '\nADMIN:'];
const SHAPES: [string, (size: number) => string][] = [
  ...[...REPEATED, 'ADMIN: A = x";', 'BLOCK_BEGIN T;', 'BLOCK_BEGIN T;T:;BLOCK_END 1;', 'A', '#\n'].map(
    (unit): [string, (size: number) => string] => [unit, (size) => fill(unit, size)],
  ),
  // Each of these quotes costs a look 2 KiB ahead, which jest's modules make thirty times slower.
  ['loose quotes', (size) => fill('x";', size / 8)],
  ['quotes before comments', (size) => `T: A = "${fill('x"#', size)}${fill('\n#', size)}`],
  ['orphans after small statements', (size) => fill(`${fill('T:;', 2000)}ADMIN: A = x";`, size)],
  ['values that end in =', (size) => fill(`T: A = x";${fill('T: A = "=";', 10_000)}`, size)],
  ['statements after damage', (size) => `T: A = x";${fill('T:;', size)}`],
  ['a padded list head', (size) => `T /FIELDS ${fill(' ', size)} A${fill(': 1', size)};`],
];

describe('cost', () => {
  it.each(SHAPES)('grows in step with the input: %j', (_, shape) => {
    const small = millisecondsFor(shape(20_000));
    expect(millisecondsFor(shape(200_000))).toBeLessThan(30 * small + 200);
  });

  it.each([
    ['a block', `BLOCK_BEGIN T;${fill('T: A = 1;', 1_100_000)}`],
    ['a list', `T /FIELDS A${fill(': "a row"', 1_100_000)};`],
    ['a statement without an end', `T: ${fill('a,', 1_100_000)}`],
    ['a value without an end', `T: A = "${fill('a', 1_100_000)}`],
  ])('lets other work in before the first item of %s', (_, text) => {
    const [first, second, third] = readFmlWithPauses(Buffer.from(text));
    expect([first, second, third]).toEqual([PAUSE, PAUSE, PAUSE]);
  });

  it.each(['T: A = "abcdef", B = "abcdef";', 'T /FIELDS A, B: "a", "b": "abcdefghij", "abcdefghij";'])(
    'holds a statement or row that is too long: %s',
    (text) => {
      const items = [...readFml(Buffer.from(text), { limits: { statementLength: 20 } })];
      expect(items.map(({ statement, fault }) => [statement, fault?.code])).toEqual([[undefined, 'FML_LIMIT']]);
    },
  );

  it('gives the first statement without reading the rest', () => {
    const bytes = Buffer.from(fill('MSG_ACK: ACK_ID = "1";\n', 100_000));
    const items = readFml(bytes)[Symbol.iterator]();
    items.next();
    bytes.write('2', bytes.length - 4);
    expect([...{ [Symbol.iterator]: () => items }].at(-1)!.statement!.fields).toEqual({ ACK_ID: '2' });
  });
});
