import iconv from 'iconv-lite';
import { DEFAULT_CHARSET, encodingName } from '../../common/charset';

const MICRO = 'µ';
const ALL_BYTES = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
const repertoires = new Map<string, ReadonlySet<string>>();

function repertoireOf(charset: string): ReadonlySet<string> {
  const known = repertoires.get(charset);
  if (known) return known;
  const repertoire = new Set(iconv.decode(ALL_BYTES, charset).replaceAll('\ufffd', ''));
  repertoires.set(charset, repertoire);
  return repertoire;
}

/** Signs whose meaning the library's stand-in would change. */
const SIGNS: Record<string, string> = { '±': '+/-', '×': 'x', '·': '.', '→': '->', '←': '<-' };
const NEGATION = '\u0338';

function inAscii(character: string): string {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- its tables are large, and most hubs never need them
  return (require('any-ascii') as { default(text: string): string }).default(character);
}

function spell(character: string, repertoire: ReadonlySet<string>): string {
  if (character < '\x80' || repertoire.has(character)) return character;
  if (/[\p{Cf}\p{Script=Inherited}]/u.test(character)) return '';
  const parts = character.normalize('NFKD');
  if (parts.endsWith(NEGATION)) return `!${spell(parts.slice(0, -1), repertoire)}`;
  // Written out, 10⁶ must not become 106, nor 1½ become 11/2.
  const lead = /[⁰¹²³⁴-⁹⁺⁻]/.test(character) ? '^' : parts.includes('⁄') ? ' ' : '';
  return lead + (SIGNS[character] ?? (inAscii(character) || (/[\p{L}\p{M}]/u.test(character) ? '' : '?')));
}

/** Control characters become spaces, and every kind of line break becomes `\n`. */
export function withoutControls(text: string): string {
  return text.replace(/\r\n?|[\u2028\u2029]/g, '\n').replace(/[^\P{Cc}\n]/gu, ' ');
}

export function transliterate(text: string, charset: string): string {
  if (!/[^\n -~]/.test(text)) return text;
  const name = encodingName(charset);
  if (name.startsWith('UTF-')) return text.toWellFormed();
  const repertoire = repertoireOf(name);
  // A mu outside a Greek word is the prefix of a unit. As `m` it would be wrong by a thousand.
  const micro = repertoire.has(MICRO) ? MICRO : 'u';
  return text
    .normalize('NFC')
    .replace(/\u00b5|(?<!\p{Script=Greek})\u03bc(?!\p{Script=Greek})/gu, micro)
    .replace(/[⁰¹²³⁴-⁹⁺⁻]{2,}/g, (power) => ([...power].every((c) => repertoire.has(c)) ? power : raised(power)))
    .replace(/[^\n -~]/gu, (character) => spell(character, repertoire));
}

function raised(power: string): string {
  return `^${power.normalize('NFKD')}`;
}

/** The text as the writer will spell it in this charset, but with its line breaks and quotes as they are. */
export function fitCharset(text: string, charset: string = DEFAULT_CHARSET): string {
  return transliterate(withoutControls(text), charset);
}

/** Letters of other scripts, but for the mu of a unit, and characters that stand for nothing known. */
const FOREIGN = /(?![\p{Script=Latin}\p{Script=Common}\u03bc])\p{L}|[\p{Co}\p{Cn}\ufffd]/gu;

/** Whether a reader could not tell the text again from its spelling in this charset. */
export function losesMeaning(text: string, charset: string): boolean {
  return (text.match(FOREIGN) ?? []).some((character) => transliterate(character, charset) !== character);
}
