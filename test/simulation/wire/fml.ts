/** Just enough FML for what the gateway writes: every value in double quotes. */

export type Fields = Record<string, string | undefined>;
export type Statement = [type: string, fields: Fields];

export function writeFml(statements: Statement[]): string {
  const assignments = (fields: Fields) =>
    Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : `${name} = "${value}"`));
  return statements.map(([type, fields]) => `${type}: ${assignments(fields).join(', ')};\n`).join('');
}

export function readFml(text: string): Statement[] {
  return [...text.matchAll(/(\w+)\s*:((?:"[^"]*"|[^";])*);/g)].map(([, type, body]) => [
    type!,
    Object.fromEntries([...body!.matchAll(/(\w+)\s*=\s*"([^"]*)"/g)].map(([, name, value]) => [name, value])),
  ]);
}
