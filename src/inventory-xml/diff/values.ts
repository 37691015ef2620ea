/** The simple types of WMDA's inventory schema. `what` ends the sentence "... is not", and quotes no value. */
export interface ValueType {
  what: string;
  fits(text: string): boolean;
}

const pattern = (what: string, form: RegExp): ValueType => ({ what, fits: (text) => form.test(text) });

export function oneOf(words: string): ValueType {
  const codes = words.split(/\s+/);
  return { what: `one of ${codes.join(', ')}`, fits: (text) => codes.includes(text) };
}

export function upTo(length: number): ValueType {
  // XML cannot carry most control characters at all.
  return pattern(
    `a line of at most ${length} characters`,
    new RegExp(`^[^\\p{Cc}\\p{Cs}\\uFFFE\\uFFFF]{1,${length}}$`, 'u'),
  );
}

function number(what: string, form: RegExp, least: number, most: number): ValueType {
  return { what, fits: (text) => form.test(text) && Number(text) >= least && Number(text) <= most };
}

const LARGEST_SHORT = 32_767;
const LARGEST_FLOAT = 3.4e38;

export function short(least: number, most = LARGEST_SHORT): ValueType {
  return number(`a whole number from ${least} to ${most}`, /^\+?\d+$/, least, most);
}

export const FLOAT = number('a number such as 12.5E6', /^\+?(\d+(\.\d*)?|\.\d+)(E[+-]?\d+)?$/i, 0, LARGEST_FLOAT);

export const MILLILITRES = number('a number from 0.0 to 99.9, with one decimal', /^\d+(\.\d?0*)?$/, 0, 99.9);

export const DATE: ValueType = {
  what: 'a day written YYYY-MM-DD',
  fits: (text) => /^(?!0000)\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.slice(0, 10) === text,
};

export const BOOLEAN = oneOf('true false 1 0');
export const ION = pattern('an ION from 1000 to 9999', /^[1-9]\d{3}$/);

export const ANTIGEN = pattern('one serological value', /^\d{1,5}$/);

/** Version 3 of the nomenclature, with its codes for groups, ambiguity and absence. `0201` is version 2. */
export const ALLELE = pattern(
  'one HLA value of at most 20 characters',
  /^(?=.{1,20}$)(\d{2,3}|\d{2,4}(:\d{2,4}){1,3}[A-Z]?g?|\d{2,4}:[A-Z]{2,}|NEW|NNNN|UUUU|XXXX)$/,
);
