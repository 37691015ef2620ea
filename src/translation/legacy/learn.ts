import {
  checkStatement,
  type Fields,
  ifSound,
  isOneOf,
  namesOf,
  only,
  type StatementType,
  wrongValues,
} from '../../emdis';
import type { Outbound } from '../core/outbound';
import {
  type Addressee,
  fieldsOfDonorCb,
  fieldsOfNotice,
  fieldsOfResult,
  isInDonorCb,
  learnDonor,
} from '../directory/donor-facts';
import { type DonorRow, namedDonor } from '../directory/donor-ids';
import { hubPatientOf, learnHubPatient, preferencesIn, updatePartnerOfPatient } from '../directory/hub-patient';
import { rewritePartnerInstitution } from '../directory/institutions';
import { areTwoPeople } from '../directory/partner-patient-id';
import { addressAt, donorAt, patientAt, setTold, statusAtHub, toldOf } from '../directory/told';
import { wantedFromUpdate } from '../directory/wanted-searches';
import { everything, merge, mergeStatus } from '../facts/merge';
import type { Side, Subject, ToldValues } from '../facts/records';
import { describeGaps } from '../fields/carry';
import { withHolder } from '../fields/donor-table';
import { missingLoci, wrongNomenclature } from '../fields/hla';
import { digestOfFields, ownerOf } from '../fields/ids';
import { dataOf, SEARCH_PREFERENCES, withoutStandIns } from '../fields/patient-table';
import { Hold, PATIENT_IDS_IN_CONFLICT, Refusal, STOPPED_OUT_OF_ORDER } from '../fields/stops';
import { learnHubInstitution } from '../messages/address';
import { cordUnitFromHub } from '../messages/donor';
import { statusAfter } from '../messages/patient';
import { learnHubDonor, reportChange } from '../parties/hub-donor';
import { partnersResult, rewritePartnerDonor } from '../parties/partner-donor-block';
import { partnerPatientOf, rewritePartnerPatient } from '../parties/partner-patient';
import { notePatientDenied } from '../parties/registration';
import { tellPartners } from '../parties/tell-patient';

/** What the directory learns from a statement on EMDIS, so that Match-Connect can go on with the same ids. */

function whyInvalid({ statement }: Outbound): string | undefined {
  const wrong = wrongValues(checkStatement(statement));
  const gaps = [
    ...wrong.map(({ field, cause }) => ({ name: field, cause })),
    ...wrongNomenclature(statement.fields),
    ...missingLoci('P_', statement.fields),
  ];
  return gaps.length > 0 ? describeGaps(gaps) : undefined;
}

function hubPatient(t: Outbound): void {
  const [owner, id, fault] = [t.local.hubCode, t.need('P_ID'), whyInvalid(t)];
  if (!id.startsWith(owner)) throw new Refusal('FIELD_VALUE', `P_ID does not start with the hub code ${owner}`);
  if (fault) {
    notePatientDenied(t, id, fault, t.statement.fields, true);
    throw new Refusal('FIELD_VALUE', fault);
  }
  const before = hubPatientOf(t, id)?.detail.fields;
  const directoryRow = learnHubPatient(t);
  wantedFromUpdate(t, directoryRow, before);
  if (!t.context.archived) tellPartners(t, directoryRow, []);
}

function hubPatientStatus(t: Outbound): void {
  const known = hubPatientOf(t, t.need('P_ID'));
  t.need('P_NEW_STAT');
  if (known) updatePartnerOfPatient(t, known, { status: statusAfter(t).fact });
}

/** The statement less its wrong values, which must not come back in what the gateway writes. */
function soundFields({ statement }: Outbound): Fields {
  const wrong = wrongValues(checkStatement(statement)).map(({ field }) => field);
  return only(statement.fields, (name) => !wrong.includes(name));
}

/**
 * The hub gets a statement from EMDIS as it is. Says whether it ends up with something else than the newest: if the
 * statement is overtaken, or if a file of the gateway's, made without it, reaches the hub after it.
 */
function passesToHub(t: Outbound, subject: Subject, values: ToldValues, overtaken: boolean): boolean {
  const told = toldOf(t, subject);
  if (t.context.archived) return false;
  const isOverwritten = !!told?.underWay || Number(told?.deliveredBy ?? 0) > Number(t.context.entry.id);
  if (told || subject.about !== 'donor') setTold(t, subject, isOverwritten ? {} : { delivered: values });
  return overtaken || isOverwritten;
}

function partnerPatient(t: Outbound): void {
  const [kind, owner, id] = ['partnerPatient', t.partner.hubCode, t.need('P_ID')] as const;
  const sound = soundFields(t);
  const fields = withoutStandIns(only(dataOf(sound), (name) => !SEARCH_PREFERENCES.includes(name)));
  let known = partnerPatientOf(t, id);
  if (known?.detail.derived && areTwoPeople(known.detail.fields, fields)) {
    if (t.context.archived) throw new Refusal(PATIENT_IDS_IN_CONFLICT, 'Its P_ID now names another patient');
    const cause = 'Its P_ID names a patient from Match-Connect of another sex or birth date, who now gets another P_ID';
    t.ending = new Hold(PATIENT_IDS_IN_CONFLICT, cause);
    known = undefined;
  }
  const { fact, taken, overtaken } = merge(known?.detail, { fields, version: t.version, network: 'emdis' });
  const isLatest = taken.size > 0 || fact.blocks?.emdis?.version.id === t.version.id;
  const preferences = isLatest ? preferencesIn(sound) : known?.detail.preferences;
  t.facts.putDirectoryRow({ kind, owner, id, ...known, detail: { ...known?.detail, ...fact, preferences } });
  if (passesToHub(t, patientAt('hub', id), { digest: digestOfFields(dataOf(sound)) }, overtaken))
    rewritePartnerPatient(t, id);
}

function partnerPatientStatus(t: Outbound): void {
  const [kind, owner, id, status] = [
    'partnerPatient',
    t.partner.hubCode,
    t.need('P_ID'),
    t.need('P_NEW_STAT'),
  ] as const;
  const known = partnerPatientOf(t, id);
  const { fact, overtaken } = mergeStatus(known?.detail.status, status, t.version);
  t.facts.putDirectoryRow({ kind, owner, id, ...known, detail: { ...known?.detail, status: fact } });
  passesToHub(t, statusAtHub(id), { status }, overtaken);
  if (!overtaken || status !== 'STP' || t.context.archived) return;
  // The gateway writes no status but before a request, so it can only say what has happened.
  t.textToHub('The PAT_STAT with STP was late: the partner has made a request for this patient since.', {
    patient: id,
  });
  t.ending = new Hold(STOPPED_OUT_OF_ORDER, 'The hub has had this STP after a request that the partner made later');
}

function partnerInstitution(t: Outbound): void {
  const [kind, owner, id] = ['partnerInstitution', t.partner.hubCode, t.need('INST_ID')] as const;
  const [known, fields] = [t.facts.directoryRow(kind, owner, id), dataOf(t.statement.fields)];
  const { fact, overtaken } = merge(known?.detail, { fields, version: t.version, replaces: everything });
  t.facts.putDirectoryRow({ kind, owner, id, ...known, detail: fact });
  if (passesToHub(t, addressAt('hub', id), { digest: digestOfFields(fields) }, overtaken))
    rewritePartnerInstitution(t, id);
}

/** A pair has the patient of one registry and the donor of the other. */
function donorOwner(t: Outbound, from: Side): string | undefined {
  const [hub, partner] = [t.local.hubCode, t.partner.hubCode];
  const { P_ID, D_ID = '' } = t.statement.fields;
  if (isOneOf(t.type, 'DONOR_CB', 'ALM_RES', 'CBU_FULL', 'CBU_DIFF')) return from === 'hub' ? hub : partner;
  if (P_ID) return ownerOf(P_ID, t.context.mappings) === hub ? partner : hub;
  return [hub, partner].find((code) => code === ownerOf(D_ID, t.context.mappings));
}

/** The donor side's results, which say something about the donor. */
const RESULTS: StatementType[] = ['TYP_RES', 'IDM_RES'];

function hubDonorOnEmdis(t: Outbound, directoryRow: DonorRow, to: Addressee): void {
  const isWhole = t.type === 'DONOR_CB';
  const stated = (isWhole ? fieldsOfDonorCb : t.type === 'RSV_NOT' ? fieldsOfNotice : fieldsOfResult)(
    t.statement.fields,
  );
  // A value that the checks refuse must not reach Match-Connect inside a later result, and nor must the one before it.
  const fields = ifSound(t.statement) ? stated : {};
  if (!t.context.archived && namesOf(fields).length > 0) reportChange(t, directoryRow, to.patient, fields);
  const report = { fields, version: t.version, replaces: isWhole ? isInDonorCb : undefined };
  learnHubDonor(t, directoryRow, report, { ...to, tellsOwn: isWhole });
}

function partnerDonorOnEmdis(t: Outbound, directoryRow: DonorRow, to: Addressee): void {
  const sound = soundFields(t);
  const block = {
    fields: withHolder(fieldsOfDonorCb(sound), to.patient),
    version: t.version,
    network: 'emdis',
  } as const;
  const own = { ...directoryRow, detail: { ...directoryRow.detail, fromList: undefined } };
  const report = t.type === 'DONOR_CB' ? block : partnersResult(t, sound);
  const { overtaken } = learnDonor(t, own, report, { ...to, forAnother: sound.D_STATUS === 'OP' });
  const ids = { patient: to.patient ?? '', donor: directoryRow.id };
  if (to.patient && passesToHub(t, donorAt('hub', ids), {}, overtaken)) rewritePartnerDonor(t, ids);
}

function donor(t: Outbound, from: Side): void {
  const { D_ID, CB_ID, P_ID: patient } = t.statement.fields;
  const owner = (D_ID ?? CB_ID) && donorOwner(t, from);
  if (!owner) return;
  const directoryRow = namedDonor(t, owner);
  const isOwner = (owner === t.local.hubCode) === (from === 'hub');
  // The hub's other patients hear of its RSV_NOT only from the gateway.
  const reserves = t.type === 'RSV_NOT' && from === 'hub' && !t.context.archived;
  if (!isOwner || (t.type !== 'DONOR_CB' && !RESULTS.includes(t.type) && !reserves)) return;
  (from === 'hub' ? hubDonorOnEmdis : partnerDonorOnEmdis)(t, directoryRow, { patient });
}

const LEARNERS: Record<Side, Partial<Record<StatementType, (t: Outbound) => void>>> = {
  hub: {
    PAT_UPD: hubPatient,
    PAT_STAT: hubPatientStatus,
    NEW_ADD: learnHubInstitution,
    CBU_FULL: cordUnitFromHub,
    CBU_DIFF: cordUnitFromHub,
  },
  partner: { PAT_UPD: partnerPatient, PAT_STAT: partnerPatientStatus, NEW_ADD: partnerInstitution },
};

export function learn(t: Outbound, from: Side): void {
  (LEARNERS[from][t.type] ?? donor)(t, from);
}
