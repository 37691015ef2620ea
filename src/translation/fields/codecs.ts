import type { Json } from '../../common/json';
import type { Partner } from '../../config/mapping';
import type { CodeTable, Profile } from '../../config/profile';
import { fitCharset } from '../../emdis';
import { changed, type Codec, lost, type Maybe, type Pairing, type FieldContext } from './pairing';
import { InvalidValue } from './stops';

export function scalar(value: Json): string {
  if (typeof value === 'object') throw new InvalidValue('is not a single value');
  return String(value);
}

/** Cuts between characters, never inside one. */
export function cut(text: string, length: number): string {
  return text.length <= length ? text : text.slice(0, length).replace(/[\ud800-\udbff]$/, '');
}

export const isRespelled = (text: string, { charset, quote }: Partner): boolean =>
  fitCharset(text, charset) !== text || (quote === 'apostrophe' && text.includes('"'));

/** The text as the hub's charset can spell it, which may be longer. */
function spellForHub(value: Json, fieldContext: FieldContext): string {
  const text = scalar(value);
  if (isRespelled(text, fieldContext.partner)) changed(fieldContext, 'respelled for FML');
  return fitCharset(text, fieldContext.partner.charset);
}

function shortening(rule: string, record: (fieldContext: FieldContext, how: string) => void): Codec {
  const shorten = (text: string, fieldContext: FieldContext): string => {
    if (text.length <= fieldContext.maxLength) return text;
    record(fieldContext, 'shortened, and given whole as text');
    fieldContext.additions.text.push(`${fieldContext.name}: ${text}`);
    return cut(text, fieldContext.maxLength);
  };
  return {
    rule,
    toJson: shorten,
    toFml: (value, fieldContext) => shorten(spellForHub(value, fieldContext), fieldContext),
  };
}

const isSpelledExactly = (text: string, { partner }: FieldContext): boolean =>
  fitCharset(text, partner.charset) === text && !/["\n]/.test(text);

export const exact: Codec = {
  rule: 'Unchanged',
  toJson: (value) => value,
  toFml: (value, fieldContext) => {
    if (!isSpelledExactly(scalar(value), fieldContext)) throw new InvalidValue('cannot be spelled in FML');
    return scalar(value);
  },
};

/** Stands in a field that EMDIS requires, for a value that would mislead if it were cut or respelled. */
export const SEE_TEXT = 'SEE TEXT';

export const verbatim: Codec = {
  rule: `Unchanged. Inbound, one that does not fit is \`${SEE_TEXT}\`, and goes as text`,
  toJson: (value) => value,
  toFml: (value, fieldContext) => {
    const text = scalar(value);
    if (text.length <= fieldContext.maxLength && isSpelledExactly(text, fieldContext)) return text;
    lost(fieldContext, 'has a stand-in, and is given as text', 'does not fit EMDIS as it is, so it goes only as text');
    fieldContext.additions.text.push(`${fieldContext.name}: ${text}`);
    return SEE_TEXT;
  },
};

/** Only people read it, and they read the text behind it too. */
export const prose = shortening('Cut if too long, and then given whole as text', changed);

/** A name or a line of an address, which the receiver's system prints from the field alone. */
export const properName = shortening(`${prose.rule}, with a warning`, (fieldContext, how) =>
  lost(fieldContext, how, `was cut to ${fieldContext.maxLength} characters, and goes whole only as text`),
);

function withRemarkWords(remark: Maybe<string>, fieldContext: FieldContext): Maybe<string> {
  return [remark, ...fieldContext.additions.remarkWords.splice(0)].filter(Boolean).join('; ') || undefined;
}

/** Stands last in a table, to take up what the other pairings have to add. */
export function remark(): Pairing<'remark'> {
  const carry = (text: Maybe<string>, convert: (text: string) => Maybe<Json>): Maybe<string>[] =>
    text === undefined ? [] : [convert(text) as string];
  return {
    fields: ['REMARK'],
    paths: ['remark'],
    rule: prose.rule,
    always: true,
    toJson: ([value], fieldContext) =>
      carry(withRemarkWords(value, fieldContext), (text) => prose.toJson(text, fieldContext)),
    toFml: ([value], fieldContext) =>
      carry(withRemarkWords(value === undefined ? value : scalar(value), fieldContext), (text) =>
        prose.toFml(text, fieldContext),
      ),
  };
}

export function integer(least: number, most: number): Codec {
  const read = (text: string): number => {
    if (!/^\d+$/.test(text) || Number(text) < least || Number(text) > most) {
      throw new InvalidValue(`is not a whole number from ${least} to ${most}`);
    }
    return Number(text);
  };
  return { rule: `A number from ${least} to ${most}`, toJson: read, toFml: (value) => String(read(scalar(value))) };
}

const YES_NO: Record<string, string> = { y: 'Y', yes: 'Y', true: 'Y', 1: 'Y', n: 'N', no: 'N', false: 'N', 0: 'N' };

export function yesOrNo(value: Maybe<Json>): Maybe<string> {
  const word = typeof value === 'object' ? '' : String(value).toLowerCase();
  return Object.hasOwn(YES_NO, word) ? YES_NO[word] : undefined;
}

function letterOf(value: Json): string {
  const letter = yesOrNo(scalar(value));
  if (!letter) throw new InvalidValue('is neither yes nor no');
  return letter;
}

export const yesNo: Codec = {
  rule: 'Y is true, N is false',
  toJson: (value) => letterOf(value) === 'Y',
  toFml: letterOf,
};

export const stillOfInterest: Codec = {
  rule: 'Y or N, as the profile writes it. Never defaulted, since N frees the donor',
  toJson: (value, fieldContext) =>
    fieldContext.profile.stillOfInterest === 'letter' ? letterOf(value) : yesNo.toJson(value, fieldContext),
  toFml: letterOf,
};

export function codeToJson(profile: Profile, table: CodeTable, code: string): Maybe<string> {
  const codes = profile.codes[table] ?? {};
  return (Object.hasOwn(codes, code.toUpperCase()) && codes[code.toUpperCase()]) || undefined;
}

export function codeToFml(profile: Profile, table: CodeTable, word: string): Maybe<string> {
  const codes = profile.codes[table] ?? {};
  return Object.keys(codes).find((code) => codes[code]?.toLowerCase() === word.toLowerCase());
}

/** A code of one of the profile's tables. `other` is the EMDIS code that stands in for one the table lacks. */
export function coded(table: CodeTable, other?: string | ((code: string) => string)): Codec {
  const standIn = (code: string, fieldContext: FieldContext): string => {
    if (!other) throw new InvalidValue(`is not one of the ${table} codes`);
    lost(fieldContext, 'became "other", with the code in the remark', "became 'other', and its code goes only as text");
    fieldContext.additions.remarkWords.push(`${fieldContext.name}: ${code}`);
    return typeof other === 'string' ? other : other(code);
  };
  return {
    rule: `Code table \`${table}\`${other ? '. Another code becomes "other" and goes in the remark' : ''}`,
    toJson: (code, fieldContext) =>
      codeToJson(fieldContext.profile, table, code) ??
      codeToJson(fieldContext.profile, table, standIn(code, fieldContext)),
    toFml: (value, fieldContext) =>
      codeToFml(fieldContext.profile, table, scalar(value)) ?? standIn(scalar(value), fieldContext),
  };
}

/** A code of a list that neither side publishes in full, so the receiver judges one that the table does not name. */
export function openCoded(table: CodeTable): Codec {
  const listed = coded(table);
  const names = ({ profile }: FieldContext, code: string): boolean =>
    Object.hasOwn(profile.codes[table] ?? {}, code.toUpperCase());
  return {
    rule: `Code table \`${table}\`. Another code passes unchanged`,
    toJson: (code, fieldContext) => (names(fieldContext, code) ? listed.toJson(code, fieldContext) : code),
    toFml: (value, fieldContext) =>
      codeToFml(fieldContext.profile, table, scalar(value)) ?? exact.toFml(value, fieldContext)?.toUpperCase(),
  };
}
