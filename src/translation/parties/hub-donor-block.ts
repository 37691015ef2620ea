import type { JsonObject } from '../../common/json';
import type { ConnectType } from '../../config/profile';
import { type Fields, namesOf, only } from '../../emdis';
import type { AfterDelivery } from '../core/delivery';
import type { Outbound } from '../core/outbound';
import type { Translation } from '../core/translation';
import { knownAfter } from '../directory/donor-facts';
import { pairOf } from '../directory/reservations';
import { donorAt, knownTo, startTelling } from '../directory/told';
import type { Correlation, Reservation, ToldValues } from '../facts/records';
import { carryOut, type Gap } from '../fields/carry';
import { DONOR_BLOCKS } from '../fields/donor-table';
import { missingLoci, wrongNomenclature } from '../fields/hla';
import { digestOf } from '../fields/ids';
import { Additions } from '../fields/pairing';
import { type FmlAccount, FieldAccount } from '../fields/field-account';

export interface DonorBlock {
  fields: Fields;
  json: JsonObject;
  gaps: Gap[];
  from: FmlAccount;
  additions: Additions;
}

/** Cord blood is collected at birth. The inventory requires only the birth date, and the block only the other. */
function withCollectionDate({ CB_BIRTH_DATE, ...fields }: Fields, additions: Additions): Fields {
  if (!CB_BIRTH_DATE || fields.CB_COLL_DATE) return fields;
  additions.changed.push({ field: 'CB_COLL_DATE', how: "defaulted to the unit's birth date" });
  return { ...fields, CB_COLL_DATE: CB_BIRTH_DATE };
}

/** Builds the block without any effect, so that a caller can try one set of fields after another. */
export function buildDonorBlock(
  t: Translation,
  request: Correlation,
  fields: Fields,
  type: ConnectType,
  nomenclature?: string,
): DonorBlock {
  const { donorType, connectDonorId, wmdaId } = request.detail;
  const json: JsonObject = { [donorType === 'cbu' ? 'cordId' : 'grid']: connectDonorId };
  const additions = new Additions();
  const from = FieldAccount.of(withCollectionDate(fields, additions));
  const unfilled = carryOut(
    DONOR_BLOCKS[donorType],
    from,
    { donor: json },
    t.rules(type),
    t.messageContext('DONOR_CB', additions),
  );
  const carried = new Set(from.named('carried'));
  const gaps = [
    ...unfilled,
    ...missingLoci(
      'D_',
      fields,
      only(fields, (name) => carried.has(name)),
    ),
    ...wrongNomenclature(fields, nomenclature),
  ];
  if (donorType === 'cbu' && !t.profile.cordUnits) {
    gaps.push({ name: 'D_ID', cause: `is a cord unit, for which profile ${t.profile.name} has no block` });
  }
  if (fields.D_STATUS === 'RS') {
    if (!t.rules(type).of('donor.reservedPatientWmdaId').absent) json.reservedPatientWmdaId = wmdaId;
    else
      json.reservedPatientId = t.facts.directoryRow('partnerPatient', request.partner, request.patient)?.detail
        .patientId;
  }
  from.take('HLA_NOM_VER');
  return { fields, json, gaps, from, additions };
}

/** What a confirmation tells the partner beside the block. */
export function confirmationOf({ began = '', until = '', endDate = '' }: Reservation): ToldValues {
  return { confirmed: began, until, endDate };
}

/** What the block has no place for goes as text, unless the partner has had just that. Gives what follows its delivery. */
export function reportDonor(t: Outbound, request: Correlation, block: DonorBlock, confirms = false): AfterDelivery {
  t.additions.remarkWords.push(...block.additions.remarkWords);
  t.additions.changed.push(...block.additions.changed);
  // What the statement itself says and the block has no place for goes as text with the statement.
  const own = namesOf(t.statement.fields).filter((name) => t.statement.fields[name] === block.fields[name]);
  t.from.takeEach(
    block.from.named('carried').filter((name) => own.includes(name)),
    'carried',
  );
  const rest = block.from.rest().map(({ name, value }) => [name, `${name}: ${value}`] as const);
  const extras = digestOf(rest.map(([, line]) => line).sort());
  const subject = donorAt('connect', request);
  const known = knownTo(t, subject);
  if (extras !== known?.extras) {
    t.additions.text.push(...rest.filter(([name]) => !own.includes(name)).map(([, line]) => line));
  } else if (t.type === 'DONOR_CB') t.from.takeEach(own, 'remembered');
  const { reservation } = pairOf(t, request);
  const values = knownAfter(known, block.fields, {
    extras,
    ...(confirms && reservation && confirmationOf(reservation)),
  });
  const mentions = block.fields.D_STATUS === 'RS' ? ({ does: 'mention', version: t.version } as const) : undefined;
  return { tells: [startTelling(t, subject, values)], reservation: mentions };
}
