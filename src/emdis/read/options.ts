/** The reading rules that no public source confirms. */
export interface FmlSyntax {
  /** `BLOCK_END n` counts the statements of its block. */
  blockCount: boolean;
  /** `#` outside a value starts a comment. */
  comments: boolean;
  /** Bare marks that stand for no value. */
  noValue: readonly string[];
  /** Inside quotes, a backslash makes the next character literal. */
  backslashEscapes: boolean;
}

export interface FmlLimits {
  /** In one input, counting each row of a list. */
  statements: number;
  /** In one statement. */
  fields: number;
  /** Of one statement or row, in bytes, or in units of UTF-16. */
  statementLength: number;
  /** Blocks inside each other. */
  nesting: number;
  /** Of one value as it is written, in bytes, or in units of UTF-16. */
  valueLength: number;
}

export interface ReadOptions {
  /** For bytes that are not Unicode. */
  charset?: string;
  /** The `encoding` of an item that is read again. It switches detection off. */
  encoding?: string;
  limits?: Partial<FmlLimits>;
  syntax?: Partial<FmlSyntax>;
}

export const DEFAULT_SYNTAX: Readonly<FmlSyntax> = {
  blockCount: true,
  comments: true,
  noValue: ['?', '!'],
  backslashEscapes: false,
};

export const DEFAULT_LIMITS: Readonly<FmlLimits> = {
  statements: 1_000_000,
  fields: 1_000,
  statementLength: 8 * 1024 * 1024,
  nesting: 8,
  valueLength: 65_536,
};

/** Unlike a spread, this lets no `undefined` replace a default. */
export function withDefaults<T extends object>(defaults: T, chosen: Partial<T> = {}): T {
  return { ...defaults, ...Object.fromEntries(Object.entries(chosen).filter(([, value]) => value !== undefined)) };
}
