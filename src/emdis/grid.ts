/** The shape of a GRID: an ION, 13 characters for the donor, and two check digits. */
export function isGrid(text: string): boolean {
  return /^\d{4}[0-9A-Z]{13}\d{2}$/.test(text);
}

/** ISO 7064 MOD 37-2 over the first 17 characters, written as two digits. */
export function gridChecksumOk(grid: string): boolean {
  if (!isGrid(grid)) return false;
  const sum = [...grid.slice(0, 17)].reduce((carry, character) => ((carry + parseInt(character, 36)) * 2) % 37, 0);
  return (38 - sum) % 37 === Number(grid.slice(17));
}
