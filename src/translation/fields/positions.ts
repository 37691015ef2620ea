import type { Json } from '../../common/json';
import type { JsonType } from '../../config/profile';
import type { Resolutions } from '../../match-connect/blocks';
import { codeToFml, codeToJson, scalar } from './codecs';
import { LOCI } from './hla';
import { changed, type Codec, lost, type Pairing, type FieldContext } from './pairing';
import { InvalidValue } from './stops';

/** RESOLUT, ACC_DAYS and MARKER: strings in which each position has a meaning. */

function askedLetter(letter: string, fieldContext: FieldContext): string {
  if (letter !== 'S') return letter;
  if (fieldContext.partner.serologyRequests === 'refuse')
    throw new InvalidValue('asks for serology, which Match-Connect lacks');
  const warning = 'RESOLUT: Match-Connect has no serology (S), so low resolution was asked for';
  if (!fieldContext.additions.warnings.includes(warning)) {
    fieldContext.additions.warnings.push(warning);
    changed(fieldContext, 'S became low');
    fieldContext.additions.remarkWords.push('Serology was asked for at one or more of the loci that say low');
  }
  return 'L';
}

export const resolution: Pairing<`resolutionRequired.${keyof Resolutions}`> = {
  fields: ['RESOLUT'],
  paths: LOCI.map(({ key }) => `resolutionRequired.${key}` as const),
  rule: 'One position for each locus, by code table `resolution`; `-` is no key',
  required: true,
  decisive: true,
  toJson: ([value = ''], fieldContext) => {
    if (value.length !== LOCI.length) throw new InvalidValue(`has ${value.length} positions instead of ${LOCI.length}`);
    if (/^-*$/.test(value)) throw new InvalidValue('asks for no locus');
    return [...value.toUpperCase()].map((letter, at) => {
      if (letter === '-') return undefined;
      const word = codeToJson(fieldContext.profile, 'resolution', letter);
      const asked = word ?? codeToJson(fieldContext.profile, 'resolution', askedLetter(letter, fieldContext));
      if (!asked) throw new InvalidValue(`has an unknown letter at position ${at + 1}`);
      return asked;
    });
  },
  toFml: (words, { profile }) => {
    const letters = words.map((word) => (word === undefined ? '-' : codeToFml(profile, 'resolution', scalar(word))));
    const unknown = LOCI[letters.indexOf(undefined)];
    if (unknown) throw new InvalidValue(`cannot be carried: ${unknown.key} has an unknown resolution`);
    return [letters.join('')];
  },
};

const WEEK = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];

export const receptionDays: Codec = {
  rule: 'Seven bits from Monday, 1111100 if absent. As an integer it loses leading zeros, so the remark names the days',
  toJson: (bits, { profile, additions, wanted = profile.receptionDays }) => {
    if (!/^[01]{7}$/.test(bits)) throw new InvalidValue('is not seven digits of 0 or 1');
    const days = WEEK.filter((_, at) => bits[at] === '1');
    if (bits.startsWith('0')) additions.remarkWords.push(`Days for reception: ${days.join(', ') || 'none'}`);
    return wanted === 'string' ? bits : Number(bits);
  },
  toFml: (value) => {
    if (!/^[01]{1,7}$/.test(scalar(value))) throw new InvalidValue('is not up to seven digits of 0 or 1');
    return scalar(value).padStart(WEEK.length, '0');
  },
};

const [NARROW, WIDE] = [13, 19];

function markerNames(bits: string, { profile }: Pick<FieldContext, 'profile'>): string[] {
  return [...bits].flatMap((bit, at) => {
    if (bit === '0') return [];
    const name = profile.markers[at];
    if (bit !== '1' || !name)
      throw new InvalidValue(`has position ${at + 1}, which has no name in the profile's markers`);
    return name;
  });
}

function markerNumber(bits: string, fieldContext: FieldContext): number | bigint {
  const width = fieldContext.profile.markerWidth;
  if (bits.slice(width).includes('1')) throw new InvalidValue("has a position beyond the profile's markerWidth");
  const number = BigInt(bits.slice(0, width).padEnd(width, '0'));
  return number <= Number.MAX_SAFE_INTEGER ? Number(number) : number;
}

function markerBits(names: string[], fieldContext: FieldContext): string {
  if (fieldContext.type === 'IDM_REQ' && names.length === 0) throw new InvalidValue('asks for no marker');
  const known = fieldContext.profile.markers.map((name) => name.toLowerCase());
  const positions = names.map((name) => known.indexOf(name.trim().toLowerCase()));
  if (positions.includes(-1)) {
    if (fieldContext.type === 'IDM_REQ' && positions.every((at) => at < 0))
      throw new InvalidValue("has no name that is among the profile's markers");
    const words = 'has names for which EMDIS has no position. They reached the registry only as text';
    lost(fieldContext, 'has a name without a position, said in text', words);
    fieldContext.additions.text.push(`${fieldContext.name}: ${names.join(', ')}`);
  }
  const width = positions.some((at) => at >= NARROW) ? WIDE : NARROW;
  return Array.from({ length: width }, (_, at) => (positions.includes(at) ? '1' : '0')).join('');
}

const MARKER_FORMS: Partial<Record<JsonType, (bits: string, fieldContext: FieldContext) => Json>> = {
  integer: markerNumber,
  string: (bits) => bits,
  object: (bits, fieldContext) => Object.fromEntries(markerNames(bits, fieldContext).map((name) => [name, true])),
};

export const marker: Codec = {
  rule: "The names of the profile's `markers`; in a cord result, the bits as an integer. `types` can choose another form",
  toJson: (bits, fieldContext) => {
    if (fieldContext.type === 'IDM_REQ' && !bits.includes('1')) throw new InvalidValue('asks for no marker');
    const numbered = fieldContext.type === 'IDM_RES' && fieldContext.messageIds.donor?.type === 'cbu';
    const form = MARKER_FORMS[fieldContext.wanted ?? (numbered ? 'integer' : 'array')] ?? markerNames;
    return form(bits, fieldContext);
  },
  toFml: (value, fieldContext) => {
    if (Array.isArray(value)) return markerBits(value.map(scalar), fieldContext);
    const digits = scalar(value);
    if (!/^[01]{1,19}$/.test(digits))
      throw new InvalidValue('is neither a list of names nor up to 19 digits of 0 or 1');
    if (fieldContext.type === 'IDM_REQ' && !digits.includes('1')) throw new InvalidValue('asks for no marker');
    // Only a number can have lost leading zeros.
    if (typeof value === 'string' && [NARROW, WIDE].includes(digits.length)) return digits;
    const bits = digits.padStart(
      digits.length > fieldContext.profile.markerWidth ? WIDE : fieldContext.profile.markerWidth,
      '0',
    );
    return bits.padEnd(bits.length > NARROW ? WIDE : NARROW, '0');
  },
};
