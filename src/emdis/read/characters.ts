export const END = -1;
export const LF = 0x0a;
export const CR = 0x0d;
const SPACE = 0x20;
export const DOUBLE_QUOTE = 0x22;
export const HASH = 0x23;
export const APOSTROPHE = 0x27;
export const COMMA = 0x2c;
export const SLASH = 0x2f;
export const COLON = 0x3a;
export const SEMICOLON = 0x3b;
export const EQUALS = 0x3d;
export const BACKSLASH = 0x5c;

export const isQuote = (unit: number): boolean => unit === DOUBLE_QUOTE || unit === APOSTROPHE;
export const isLineBreak = (unit: number): boolean => unit === LF || unit === CR;

/** Control characters count as spaces, which also disposes of the Ctrl-Z that DOS puts at the end of a file. */
export const isBlank = (unit: number): boolean => (unit >= 0 && unit <= SPACE) || unit === 0x7f;

export const isNameCharacter = (unit: number): boolean =>
  (unit >= 0x41 && unit <= 0x5a) || (unit >= 0x61 && unit <= 0x7a) || (unit >= 0x30 && unit <= 0x39) || unit === 0x5f;
