const LONGEST_NUMBER = 40;

const padded = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(LONGEST_NUMBER, '0'));

/**
 * Sorts by name, with `98.msg` before `100.msg`. Names of one length are in order as text, and might not be by their
 * digits: a hexadecimal counter has `0009` before `000a`.
 */
export function inFileOrder(names: readonly string[]): string[] {
  const byText = names.toSorted();
  if (names.every(({ length }) => length === names[0]?.length)) return byText;
  const keyed = byText.map((name) => ({ name, key: padded(name) }));
  return keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key)).map(({ name }) => name);
}
