import { type FieldName, type Fields, only } from '../../emdis';
import { type Donor, KIR_GENES, type PathsOf } from '../../match-connect/blocks';
import { bloodGroup } from './blood-group';
import { coded, exact, integer, scalar } from './codecs';
import { date } from './dates';
import { hla } from './hla';
import type { DonorType } from './ids';
import { MARKER_RESULTS } from './markers';
import { changed, type Codec, lost, pair, type Pairing, REQUIRED, under } from './pairing';
import { InvalidValue } from './stops';

const status: Codec = {
  rule: 'AV and TU unchanged. RS and OP are RS, with and without `reservedPatientWmdaId`. DE is TU, with a remark',
  toJson: (code, fieldContext) => {
    if (code === 'AV' || code === 'TU') return code;
    if (code === 'RS' || code === 'OP') return fieldContext.profile.reservedStatus;
    if (code !== 'DE') throw new InvalidValue('is not a donor status');
    const { removedStatus } = fieldContext.profile;
    const how = 'has no counterpart, said in the remark';
    // A word of the profile's own for it loses nothing.
    if (['AV', 'TU'].includes(removedStatus))
      lost(fieldContext, how, `became ${removedStatus}, and DE goes only as text`);
    else changed(fieldContext, how);
    fieldContext.additions.remarkWords.push('D_STATUS: DE (the donor has been removed)');
    return removedStatus;
  },
  toFml: (value) => {
    const code = scalar(value).toUpperCase();
    if (['AV', 'TU', 'RS', 'DE'].includes(code)) return code;

    throw new InvalidValue('is not a donor status');
  },
};

const count = integer(0, 999);
const ion = integer(0, 9999);

const reason = coded('statusReason', 'OT');

const cordReason: Codec = {
  ...reason,
  rule: `${reason.rule}. Outbound, those of \`cordStatusReasons\` pass unchanged`,
  toJson: (code, fieldContext) => {
    if (!fieldContext.profile.cordStatusReasons.includes(code)) return reason.toJson(code, fieldContext);
    changed(fieldContext, 'is a code that only cord units have, and passed unchanged');
    return code;
  },
};

const watchedWith = (statusReason: Codec): Pairing<PathsOf<Donor>>[] => [
  pair('D_STATUS', 'status', status, REQUIRED),
  pair('D_STAT_END_DATE', 'statusEndDate', date),
  pair('D_STAT_REASON', 'statusReason', statusReason),
  ...hla('D_'),
  ...MARKER_RESULTS,
];

/** What a partner that has asked for the donor hears of when it changes. */
const WATCHED = watchedWith(reason);

export const BODY_FACTS = [
  pair('D_WEIGHT', 'weight', integer(1, 999)),
  pair('D_HEIGHT', 'height', integer(1, 999)),
  pair('D_NMBR_TRANS', 'transfusionsCount', count),
  pair('D_NMBR_PREG', 'pregnanciesCount', count),
];

export const CCR5 = pair('D_CCR5', 'ccr5', coded('ccr5'));

export const DONOR_BLOCKS: Record<DonorType, Pairing[]> = {
  adult: under('donor', [
    pair('D_BIRTH_DATE', 'dateOfBirth', date, REQUIRED),
    pair('DON_POOL', 'donorRegistryIon', ion, REQUIRED),
    ...WATCHED,
    pair('D_SEX', 'sex', coded('sex')),
    bloodGroup('D_'),
    CCR5,
    pair('D_ETHN', 'ethnicity', coded('ethnicity', 'OT')),
    ...BODY_FACTS,
    pair('D_NMBR_MARR', 'marrowDonationsCount', count),
    pair('D_NMBR_PBSC', 'pbscDonationsCount', count),
    pair('D_COLL_TYPE', 'collectionType', coded('collectionType')),
    pair('DON_ATTR', 'donorAttribute', exact),
    pair('D_CONTACT_DATE', 'lastContactDate', date),
    pair('D_CHECKUP_DATE', 'lastMedicalCheckupDate', date),
    ...KIR_GENES.map((gene) =>
      pair(`D_KIR${gene.toUpperCase() as Uppercase<typeof gene>}`, `kir.kir${gene}Status`, coded('kir')),
    ),
    pair('D_KIR_GL', 'kir.kirGlStringUri', exact),
  ]),
  cbu: under('donor', [
    pair('CB_COLL_DATE', 'dateCollected', date, REQUIRED),
    pair('DON_POOL', 'cbbIon', ion, REQUIRED),
    ...watchedWith(cordReason),
  ]),
};

export function fieldsIn(table: readonly Pairing<string>[]): FieldName[] {
  return table.flatMap(({ fields }) => fields);
}

export const DONOR_FIELDS = new Set(fieldsIn([...DONOR_BLOCKS.adult, ...DONOR_BLOCKS.cbu]));
const WATCHED_FIELDS = new Set(fieldsIn(WATCHED));

export function watched(fields: Fields): Fields {
  return only(fields, (name) => WATCHED_FIELDS.has(name));
}

/** The watched fields that differ, each with the others of its locus. */
export function watchedChanges(before: Fields, after: Fields): FieldName[] {
  const differing = fieldsIn(WATCHED.filter(({ fields }) => fields.some((name) => before[name] !== after[name])));
  return differing.filter((name) => before[name] ?? after[name]);
}

/** In EMDIS, RS and OP are relative to the message's patient. The record names the patient instead. */
export function withHolder(fields: Fields, patient: string | undefined): Fields {
  if (fields.D_STATUS === 'OP') return { ...fields, D_STATUS: 'RS' };
  if (fields.D_STATUS !== 'RS' && fields.D_STATUS !== 'RE') return fields;
  return { ...fields, D_STATUS: 'RS', ...(patient && { RSV_PAT: patient }) };
}
