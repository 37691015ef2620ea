import type { ConnectType } from '../../src/config/profile';
import { type FieldSpec, fieldsOf, type Statement, VALUES, writeFml } from '../../src/emdis';
import { DONOR_BLOCKS } from '../../src/translation/fields/donor-table';
import { InMemoryGateway, type Seen } from './in-memory-gateway';

export type Fields = Record<string, string>;
export type Kind = 'adult' | 'cbu';
/** XA has the patient and XB the donor. */
export type Side = 'XA' | 'XB';
/** Chooses one of `count` values for a field. */
export type Choose = (count: number, field: string) => number;

const CODES: [RegExp, readonly string[]][] = [
  [/^HLA_NOM_VER$/, ['3']],
  [/^RESOLUT$/, ['HML-HML-HML', 'L---------H', '---M-------']],
  [/^(URGENT|CONFIRM|DON_ACCPT|.*_AVA|.*_OK)$/, VALUES.YES_NO],
  [/_SEX$/, VALUES.SEX],
  [/_ABO$/, ['AP', 'BN', 'ON', 'ABP']],
  [/_ETHN$/, VALUES.ETHN],
  [/_CCR5$/, VALUES.CCR5],
  [/_KIR\d/, VALUES.KIR],
  [/^PROD\d/, VALUES.PROD],
  [/^D_(ANTI_CMV|EBV|TOXO)$/, VALUES.IDM_SEROLOGY],
  [/^(D|CB)_STATUS$/, ['TU', 'AV']],
  [/^(COUNTRY|PAT_POOL)$/, ['NO', 'DE']],
  [/^CB_CT_SMPL_TYPE$/, VALUES.CB_SAMPLE_TYPE],
  [/^REASON$/, VALUES.REASON_DONOR_SIDE],
  [/^REQ_TYPE$/, ['TYP']],
  [/^MSG_CODE$/, ['TYP_REQ']],
  [/^RES_TYPE$/, ['TYP_RES']],
  [/^P_OLD_STAT$/, ['ACT']],
  [/^P_NEW_STAT$/, ['STP']],
  [/^DON_POOL$/, ['9992']],
  [/^INST_(ID|PAY|SMP_SENT|MARR_SENT)$/, ['XAFIN1']],
  [/^EMAIL$/, ['planted@example.org']],
];

const two = (n: number): string => String(n).padStart(2, '0');

function valueOf(name: string, { kind, length }: FieldSpec, choose: Choose): string {
  const pick = (count: number): number => choose(count, name);
  const codes = CODES.find(([names]) => names.test(name))?.[1] ?? (VALUES as Record<string, readonly string[]>)[name];
  if (codes) return codes[pick(codes.length)]!;
  if (/_(DNA_[ABC]|DRB\d|D[PQ][AB]1)[12]$/.test(name))
    return `${two(1 + pick(97))}:${['01', '02:01G', 'ABCD', 'XX', '01:01:02N'][pick(5)]}`;
  if (/_([ABC]|DR|DQ)[12]$/.test(name)) return String(1 + pick(89));
  if (kind === 'date') return `${1960 + pick(67)}${two(1 + pick(12))}${two(1 + pick(28))}`;
  if (kind === 'number') return String(1 + pick(10 ** Math.min(length, 3) - 1));
  if (kind === 'bits') return (1 + pick(2 ** length - 1)).toString(2).padStart(length, '0');
  if (kind === 'scientific') return `${1 + pick(89)}.5E6`;
  if (kind === 'decimal') return `${1 + pick(89)}.5`;
  return length === 1 ? VALUES.IDM_BINARY[pick(2)]! : `ZQ${pick(9973)}`.slice(0, length);
}

/** Neighbouring fields get different values, so that a swap shows. */
const byName: Choose = (count, field) => [...field].reduce((sum, c) => (sum * 31 + c.charCodeAt(0)) % 1e6, 0) % count;

const GRID = '9992000000000471131';
const IDS: Record<Kind, Fields> = {
  adult: { D_ID: 'XB0000000004711', D_GRID: GRID, GRID, CB_ID: '', D_TYPE: 'D' },
  cbu: { D_ID: 'XBC4711', D_GRID: '', GRID: '', CB_ID: 'XBC4711', D_TYPE: 'C' },
};
export const ID_FIELDS = ['P_ID', 'REF_CODE', ...Object.keys(IDS.adult)];

/** A statement with a valid value in every field of the dictionary that fits this kind of donor. */
export function filled(type: any, kind: Kind, choose = byName): Statement {
  const ids: Fields = { P_ID: 'XA1', REF_CODE: 'R1', ...IDS[kind] };
  const fields: Fields = {};
  for (const [name, spec] of fieldsOf(type)!) {
    const value = ids[name] ?? valueOf(name, spec, choose);
    if (value) fields[name] = value;
  }
  if (type === 'IDM_RES') [fields.D_ABO, fields.D_RHESUS] = [fields.D_ABO!.slice(0, -1), fields.D_ABO!.at(-1)!];
  return { type, fields };
}

export function amended({ type, fields }: Statement, more: Fields): Statement {
  return { type, fields: { ...fields, ...more } };
}

export function fml(...statements: Statement[]): string {
  return writeFml(statements).bytes.toString();
}

export interface Post {
  type: ConnectType;
  body: any;
  id?: string;
}

/** Two gateways that pass each other's posts on as JSON text. */
export class Link {
  readonly gateways: Record<Side, InMemoryGateway>;

  constructor(
    readonly kind: Kind,
    profile = 'v2',
  ) {
    this.gateways = {
      XA: new InMemoryGateway({ profile }),
      XB: new InMemoryGateway({ profile, local: { hubCode: 'XB', ion: 9992 }, partner: { hubCode: 'XA', ion: 9991 } }),
    };
    // Each gateway would otherwise count its made-up ids from 1.
    const { rehearsal } = this.gateways.XB;
    const accept = rehearsal.receiver;
    rehearsal.receiver = (delivery) => {
      const result: any = accept(delivery);
      return { ...result, referenceMessageId: result.referenceMessageId?.replace(/^0/, 'b') };
    };
    const unit = { CB_ID: 'XBC4711', CB_COLL_DATE: '20150304', DON_POOL: '9992', CB_STATUS: 'AV' };
    this.say('XB', kind === 'cbu' ? { type: 'CBU_FULL', fields: unit } : filled('DONOR_CB', kind));
  }

  far(side: Side): InMemoryGateway {
    return this.gateways[side === 'XA' ? 'XB' : 'XA'];
  }

  /** Gives statements to one side's gateway, and returns its posts without passing them on. */
  say(side: Side, ...statements: Statement[]): { near: Seen; posts: Post[] } {
    const gateway = this.gateways[side];
    const before = gateway.rehearsal.deliveries.length;
    const near = gateway.hub(fml(...statements));
    const types = gateway.rehearsal.deliveries.slice(before).map(({ delivery }) => delivery);
    const typeOf = (path: string) => types.find((one: any) => one.call?.path === path)!.type as ConnectType;
    return { near, posts: near.posts.map(({ path, body, id }) => ({ type: typeOf(path), body, id })) };
  }

  pass(side: Side, { type, body, id }: Post): Seen {
    return this.far(side).partner(type, body, { referenceMessageId: id });
  }

  /** Takes statements all the way to the other hub. */
  send(side: Side, ...statements: Statement[]): { near: Seen; far: Seen[]; arrived: Fields[] } {
    const { near, posts } = this.say(side, ...statements);
    const far = posts.map((post) => this.pass(side, post));
    return { near, far, arrived: far.flatMap(({ hub }) => hub) };
  }
}

const REQUEST = ['NEW_ADD', 'PAT_UPD'];
const after = (request: string): string[] => [...REQUEST, request];

/** Who sends each type, and what XA has sent before it. */
export const TURNS: Record<string, [Side, string[]]> = {
  NEW_ADD: ['XA', []],
  PAT_UPD: ['XA', after('TYP_REQ')],
  PAT_STAT: ['XA', after('TYP_REQ')],
  TYP_REQ: ['XA', REQUEST],
  SMP_REQ: ['XA', REQUEST],
  IDM_REQ: ['XA', REQUEST],
  RSV_REQ: ['XA', REQUEST],
  CBR_REQ: ['XA', REQUEST],
  WOR_REQ: ['XA', REQUEST],
  SMP_RES: ['XA', after('SMP_REQ')],
  REQ_CAN: ['XA', after('TYP_REQ')],
  RES_REM: ['XA', after('TYP_REQ')],
  TXT_MSG: ['XA', after('TYP_REQ')],
  TYP_RES: ['XB', after('TYP_REQ')],
  SMP_ARR: ['XB', after('SMP_REQ')],
  SMP_INFO: ['XB', after('SMP_REQ')],
  IDM_RES: ['XB', after('IDM_REQ')],
  RSV_RES: ['XB', after('RSV_REQ')],
  RSV_NOT: ['XB', after('TYP_REQ')],
  NO_RES: ['XB', after('TYP_REQ')],
  DONOR_CB: ['XB', after('TYP_REQ')],
  MARR_STAT: ['XB', after('WOR_REQ')],
  WARNING: ['XB', after('TYP_REQ')],
  MSG_DEN: ['XB', after('TYP_REQ')],
  MSG_ACK: ['XB', after('TYP_REQ')],
  CBU_FULL: ['XB', []],
  CBU_DIFF: ['XB', []],
  ALM_RES: ['XB', []],
  MATCH_SUM: ['XB', []],
  PHEN_LIST: ['XB', []],
  ALM_REQ: ['XA', []],
  ADMIN: ['XA', []],
};

const CORDS_ONLY = ['CBR_REQ', 'RSV_NOT', 'CBU_FULL', 'CBU_DIFF'];
export const WITH_DONOR = ['TYP_RES', 'IDM_RES', 'RSV_RES'];

export function kindsOf(type: string): Kind[] {
  return CORDS_ONLY.includes(type) ? ['cbu'] : ['adult', 'cbu'];
}

/** A conversation in which it is this type's turn, and the statements to send: the type's own comes first. */
export function conversation(type: string, kind: Kind, choose?: Choose, profile?: string) {
  const [side, before] = TURNS[type]!;
  const link = new Link(kind, profile);
  // Version 1 takes no text without a patient.
  if (kind === 'cbu' && profile === 'v1') link.say('XA', amended(filled('PAT_UPD', kind), { P_ID: 'XA0' }));
  // A request for a sample names no CB_ID, so only the directory knows that the donor is a cord unit.
  if (kind === 'cbu')
    link.say('XA', {
      type: 'TXT_MSG',
      fields: { CB_ID: 'XBC4711', TXT_LINE1: 'A cord unit', ...(profile === 'v1' && { P_ID: 'XA0' }) },
    });
  if (type === 'RSV_NOT') link.say('XB', filled('DONOR_CB', kind));
  if (before.length > 0) link.send('XA', ...before.map((earlier) => filled(earlier, kind)));
  const news: Record<string, Fields> = { PAT_UPD: { P_LNAME: 'ZQnew' }, DONOR_CB: { D_STATUS: 'RS' } };
  const own = amended(filled(type, kind, choose), news[type] ?? {});
  return { link, side, statements: WITH_DONOR.includes(type) ? [own, filled('DONOR_CB', kind, choose)] : [own] };
}

/** Every leaf of a JSON value, by its path. A list is one leaf. */
export function leaves(json: any, above = ''): [string, any][] {
  return Object.entries(json).flatMap(([key, value]): [string, any][] =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? leaves(value, `${above}${key}.`)
      : [[above + key, value]],
  );
}

/** Text is broken into lines at any space, and inside a long word. */
export const squeezed = (text: unknown): string => String(text).replace(/\s/g, '');

export function textOf(statements: Fields[]): string {
  const words = statements.flatMap((fields) => Object.entries(fields).filter(([name]) => /^(TXT_|REMARK)/.test(name)));
  return squeezed(words.map(([, line]) => line).join(''));
}

/** Whether text gives a field's value. A cord's block goes by its paths, since it lacks DONOR_CB's birth date. */
export function saysField(text: string, name: any, value: string): boolean {
  const pairing = DONOR_BLOCKS.cbu.find(({ fields }) => fields.includes(name));
  const path = pairing?.paths[pairing.fields.indexOf(name)];
  const spelled = name.endsWith('_DATE') ? value.replace(/(....)(..)/, '$1-$2-') : value;
  return text.includes(squeezed(`${name}:${value}`)) || text.includes(`${path}:${spelled}`);
}
