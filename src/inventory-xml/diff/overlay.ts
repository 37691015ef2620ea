import type { Profile } from '../../config/profile';
import { isElements } from '../record';
import type { DonorChange, Draft } from './draft';
import { STATUS_REASONS } from './elements';
import { CMV_PAIRINGS, DATE_OF_RESULT, day, MARKERS, type Pairing, PAIRINGS, TYPINGS } from './pairings';

interface Choices {
  pool: string;
  cordMarkers: Profile['uploadCordMarkers'];
}

type Step = (draft: Draft, change: DonorChange, choices: Choices) => void;

function write(draft: Draft, [field, name, convert]: Pairing, value: string, parent = ''): void {
  const text = convert?.(value, draft.get(parent + name)) ?? value;
  const isNumber = /^[\d.]+$/.test(value) && /^[\d.]+$/.test(text);
  // A weight of 0 must not hold the donor's status, nor all later changes.
  if (isNumber && draft.refuses(parent + name, text))
    return void draft.notes.add(`${field} was left out: the inventory takes no such number`);
  if (isNumber && Number(text) !== Number(value))
    draft.notes.add(`${field} was rounded, or the more exact imported value was kept`);
  draft.set(parent + name, text);
}

const pairedFields: Step = (draft, { fields }) => {
  for (const pairing of PAIRINGS[draft.kind]) {
    const value = fields[pairing[0]];
    if (value) write(draft, pairing, value);
  }
};

const markers: Step = (draft, { fields }, { cordMarkers }) => {
  const parent = draft.kind === 'cord' && cordMarkers === 'mother' ? 'MAT/IDM/' : 'IDM/';
  const pairings = [...CMV_PAIRINGS[draft.cmv], ...MARKERS].filter(([field]) => fields[field]);
  for (const [field, name] of pairings) {
    const date = DATE_OF_RESULT[name];
    // The old date is not that of another result.
    if (date && fields[field] !== draft.get(parent + name)) draft.set(parent + date);
  }
  for (const pairing of pairings) write(draft, pairing, fields[pairing[0]] as string, parent);
};

/** Both values of a locus travel together, so a first one alone means homozygous. A second alone means nothing sure. */
const typings: Step = (draft, { fields }) => {
  const isCurrent = /^3(\D|$)/.test(fields.HLA_NOM_VER ?? '3');
  for (const [stem, path] of TYPINGS) {
    const [FIELD1 = '', FIELD2 = ''] = [fields[`${stem}1`], fields[`${stem}2`]];
    if (!FIELD1 && !FIELD2) continue;
    const differs = FIELD1 !== (draft.get(`${path}/FIELD1`) ?? '') || FIELD2 !== (draft.get(`${path}/FIELD2`) ?? '');
    if (differs && !FIELD1) {
      draft.leftOut.set(path, 'has FIELD2 without FIELD1');
      continue;
    }
    draft.doubts.delete(path);
    draft.leftOut.delete(path);
    if (differs) {
      draft.set(`${path}/FIELD1`, FIELD1);
      draft.set(`${path}/FIELD2`, FIELD2);
    }
    if (!isCurrent && path.endsWith('DNA')) draft.doubts.set(path, 'came with an HLA_NOM_VER other than 3');
  }
};

const RHESUS: Record<string, string> = { '+': 'P', '-': 'N' };

const bloodGroup: Step = (draft, { fields: { D_ABO = '', D_RHESUS } }) => {
  const [, group = D_ABO, sign] = /^(AB|A|B|O) *([PN+-])?$/.exec(D_ABO) ?? [];
  const [joined, apart] = [sign, D_RHESUS].map((mark) => mark && (RHESUS[mark] ?? mark));
  if (group) draft.set('ABO', group);
  if (joined ?? apart) draft.set('RHESUS', joined ?? apart);
  if (joined && apart && joined !== apart) draft.doubts.set('RHESUS', 'differs between D_ABO and D_RHESUS');
};

const STATUSES: Record<string, string> = { OP: 'RS', RE: 'RS' };

const status: Step = (draft, { patient, fields: { D_STATUS, D_STAT_END_DATE, D_STAT_REASON } }) => {
  if (D_STATUS) {
    const [next, holder] = [STATUSES[D_STATUS] ?? D_STATUS, draft.get('RSV_PAT')];
    // RS says that the message's patient has the donor, and OP that somebody else has.
    const changesHands = next === 'RS' && !!holder && (holder === patient) === (D_STATUS === 'OP');
    if (next !== draft.get('STATUS') || changesHands) {
      for (const path of ['RSV_PAT', 'STAT_END_DATE', 'STAT_REASON']) draft.set(path);
    }
    draft.set('STATUS', next);
  }
  const current = draft.get('STATUS');
  if (D_STAT_END_DATE) {
    if (current === 'TU' || current === 'RS') draft.set('STAT_END_DATE', day(D_STAT_END_DATE));
    else draft.notes.add('D_STAT_END_DATE was left out: only TU and RS end');
  }
  if (!D_STAT_REASON) return;
  const isListed = STATUS_REASONS[draft.kind].fits(D_STAT_REASON);
  if (current === 'AV') return void draft.notes.add('D_STAT_REASON was left out: AV has no reason');
  if (!isListed) draft.notes.add('D_STAT_REASON has no counterpart, and became OT');
  draft.set('STAT_REASON', isListed ? D_STAT_REASON : 'OT');
};

/** The inventory has no method NOT or UNK. It says the first as a modification, and the second by silence. */
const reduction: Step = (draft, { fields: { CB_REDUCTION } }) => {
  if (draft.kind !== 'cord' || !CB_REDUCTION || CB_REDUCTION === 'UNK') return;
  draft.set('PROC_METH', CB_REDUCTION === 'NOT' ? undefined : CB_REDUCTION);
  if (CB_REDUCTION === 'NOT') draft.set('PROD_MOD', 'NOT');
};

/** The result that a questionable one has replaced is no longer known to be true, so the element goes. */
function dropQuestionable(draft: Draft): void {
  const { IDM, MAT } = draft.elements;
  for (const [parent, markers] of Object.entries({ IDM, 'MAT/IDM': isElements(MAT) ? MAT.IDM : undefined })) {
    for (const name of Object.keys(isElements(markers) ? markers : {})) {
      if (draft.get(`${parent}/${name}`) !== 'Q') continue;
      for (const gone of [name, DATE_OF_RESULT[name] ?? name]) draft.set(`${parent}/${gone}`);
      draft.notes.add(`${parent}/${name} was left out`);
    }
  }
}

const STEPS = [pairedFields, markers, typings, bloodGroup, status, reduction];

/** Lays changes over an imported record, oldest first. A field that a message lacks leaves its element as it is. */
export function overlay(draft: Draft, changes: readonly DonorChange[], choices: Choices): void {
  for (const change of changes) for (const step of STEPS) step(draft, change, choices);
  dropQuestionable(draft);
  const pool = changes.findLast(({ fields }) => fields.DON_POOL)?.fields.DON_POOL;
  if (pool && Number(pool) !== Number(choices.pool)) draft.doubts.set('POOL', "differs from the hub's DON_POOL");
}
