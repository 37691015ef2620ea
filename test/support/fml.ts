/** The tests' own FML, which shares nothing with the gateway's. A statement is its fields, with its name as `type`. */
export type Statement = { type: string } & Record<string, string>;

const STATEMENT = /\s*([A-Z_]+):((?:\s*[A-Z0-9_]+\s*=\s*"[^"]*"\s*,?)*)\s*;\s*/gy;
const FIELD = /([A-Z0-9_]+)\s*=\s*"([^"]*)"/g;

/** Reads only the form that the gateway must write: upper-case names, and every value in double quotes. */
export function readFml(text: string): Statement[] {
  const found = [...text.matchAll(STATEMENT)];
  if (found.map(([whole]) => whole).join('') !== text) throw new Error(`Not well-formed FML:\n${text}`);
  return found.map(([, type = '', body = '']) => ({
    type,
    ...Object.fromEntries([...body.matchAll(FIELD)].map(([, name, value]) => [name, value])),
  }));
}

export function writeFml(statements: Statement[]): string {
  const written = statements.map(({ type, ...fields }) => {
    const pairs = Object.entries(fields).map(([name, value]) => `${name} = "${value}"`);
    return `${type}: ${pairs.join(', ')};\n`;
  });
  return written.join('');
}
