/** The shape of a GRID: an ION, 13 characters for the donor, and two check digits. */
export function isGrid(text: string): boolean {
  return /^\d{4}[0-9A-Z]{13}\d{2}$/.test(text);
}

/** ISO 7064 MOD 37-2 over the first 17 characters, written as two digits. */
export function gridCheckDigits(grid: string): string {
  const sum = [...grid.slice(0, 17)].reduce((carry, character) => ((carry + parseInt(character, 36)) * 2) % 37, 0);
  return String((38 - sum) % 37).padStart(2, '0');
}

export function gridChecksumOk(grid: string): boolean {
  return isGrid(grid) && gridCheckDigits(grid) === grid.slice(17);
}
