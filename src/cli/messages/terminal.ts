/** Control codes, and the marks that reorder or hide text, which a partner could use to fake what a terminal shows. */
const UNSAFE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

const escaped = (mark: string): string =>
  mark
    .split('')
    .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .join('');

/** One line, with each such character written as JSON would. */
export function printable(text: string): string {
  return text.replace(UNSAFE, escaped);
}

export function printableLines(text: string): string[] {
  return text.split(/\r?\n/).map((line) => printable(line.replaceAll('\t', '  ')));
}

/** Still the same JSON, since it can have such characters only inside strings. */
export function printableJson(value: unknown): string {
  return printableLines(JSON.stringify(value, null, 2)).join('\n');
}

export function table(rows: readonly (readonly (string | null | undefined)[])[]): string {
  const cells = rows.map((row) => row.map((cell) => printable(cell || '-')));
  const widths = (cells[0] ?? []).map((_, at) => Math.max(...cells.map((row) => row[at]?.length ?? 0)));
  const line = (row: string[]): string => row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join('  ');
  return cells.map((row) => line(row).trimEnd()).join('\n');
}
