import type { Kind, Message } from '../model/message';
import type { Donor, Request, RequestKind } from '../model/parties';
import type { Registry } from '../registries';
import { type Fields, type Statement, writeFml } from './fml';
import * as values from './values';

/** Messages as a hub writes them. */

const d8 = (day: string) => day.replaceAll('-', '');
const [PAST, FUTURE] = [d8(values.PAST_DAY), d8(values.FUTURE_DAY)];
const until = ({ pair }: Message) => d8(values.expiryDay(pair!.donor.expiry));
const letter = (yes: boolean | undefined) => (yes ? 'Y' : 'N');
const PLACE = { ZIP: '2316 ZL', CITY: 'Leiden', COUNTRY: 'NL', PERSON: 'Front desk', PHONE: '+31-71-0000000' };
const HBS_AG_MARKER = '0000001000000';

function hla(prefix: string, allele: string): Fields {
  const { a, b, drb1 } = values.OTHER_HLA;
  const loci = { DNA_A1: a[0], DNA_A2: a[1], DNA_B1: b[0], DNA_B2: b[1], DRB11: drb1, DRB12: allele };
  const named = Object.entries(loci).map(([name, value]) => [prefix + name, value]);
  return { HLA_NOM_VER: '3', ...Object.fromEntries(named) };
}

function donorHla({ donorFacts }: Message): Fields {
  const c = donorFacts?.typedAtC ? values.OTHER_HLA.c : undefined;
  return { ...hla('D_', values.donorAllele(donorFacts!.hla!)), D_DNA_C1: c, D_DNA_C2: c };
}

const donorIds = ({ id, connectId, cord }: Donor): Fields => ({ D_ID: id, D_GRID: cord ? undefined : connectId });

function ids({ contact, pair, request }: Message): Fields {
  return { P_ID: contact.patient.id, ...(pair && donorIds(pair.donor)), REF_CODE: request?.refCode };
}

const payerOf = ({ pair }: Request) => `${pair.contact.patient.owner.code}FIN1`;
const laboratoryOf = ({ contact }: Message) => contact.patient.owner.code + values.laboratoryId(contact);

const REQUEST_FIELDS: Record<RequestKind, (request: Request, message: Message) => Fields> = {
  typing: (request) => ({ REQ_DATE: PAST, RESOLUT: '---H-------', INST_PAY: payerOf(request) }),
  sample: (request, message) => ({
    ...{ REQ_DATE: PAST, PROD1: 'EDTA', QU1: '10', REC_DATE1: FUTURE },
    ...{ INST_SMP_SENT: laboratoryOf(message), INST_PAY: payerOf(request) },
  }),
  idm: (request) => ({ REQ_DATE: PAST, MARKER: HBS_AG_MARKER, INST_PAY: payerOf(request) }),
  reservation: () => ({ REQ_DATE: PAST, EXPI_DATE: FUTURE }),
  cordReport: () => ({ EMAIL: 'reports@registry.example', FAX: '+31-71-0000001', REMARK: undefined }),
  workup: ({ pair }) => ({
    ...{ REQ_DATE: PAST, WOR_REQ_TYPE: pair.donor.cord ? 'CBU' : 'PBSC' },
    ...{ PROP_DATE: FUTURE, ALTER_DATE1: FUTURE },
  }),
  generic: () => ({}),
};

function donorStatement(message: Message): Statement {
  const { donor } = message.pair!;
  const { status } = message.donorFacts!;
  const own = { DON_POOL: String(donor.owner.ion), D_TYPE: donor.cord ? 'C' : 'D', D_SEX: 'F', D_ABO: 'ON' };
  const state = { D_STATUS: status, D_STAT_END_DATE: status === 'RS' ? until(message) : undefined };
  const born = { D_BIRTH_DATE: d8(values.BORN.donor) };
  return ['DONOR_CB', { ...ids(message), REF_CODE: undefined, ...own, ...born, ...state, ...donorHla(message) }];
}

function unitStatement({ pair, donorFacts, inUnitList }: Message): Statement {
  const { id, reservation } = pair!.donor;
  const P_ID = inUnitList === 'with P_ID' ? reservation?.pair.contact.patient.id : undefined;
  const CB_STATUS = donorFacts!.status === 'OP' ? 'RS' : donorFacts!.status;
  return ['CBU_DIFF', { CB_ID: id, CB_STATUS, P_ID, ...hla('CB_', values.donorAllele(donorFacts!.hla!)) }];
}

function resultFields(type: string, message: Message): Fields {
  if (type === 'TYP_RES') return donorHla(message);
  if (type === 'RSV_RES') return { CONFIRM: letter(message.yes), EXPI_DATE: message.yes ? until(message) : undefined };
  const D_EXTR_DATE = message.without === 'optional field' ? undefined : PAST;
  return { MARKER: HBS_AG_MARKER, D_HBS_AG: message.donorFacts?.hepatitis ? 'P' : 'N', D_EXTR_DATE };
}

function patientFields({ contact, patientHla }: Message): Fields {
  const sought = (cord: boolean) => (contact.pairs.some(({ donor }) => donor.cord === cord) ? '5' : '0');
  return {
    ...{ P_FNAME: values.nameFor(contact), P_LNAME: values.nameFor(contact), P_SEX: 'M', P_DIAG: 'AML' },
    ...{ P_BIRTH_DATE: d8(values.BORN.patient), P_WEIGHT: '76', ...hla('P_', values.patientAllele(patientHla!)) },
    ...{ P_MAX_DON_DR: sought(false), P_MAX_DON_CB: sought(true) },
    // Match-Connect has no field for it. From a gateway's hub it would only add a text to each request.
    P_GRAF_ID: contact.patient.owner.hasGateway ? undefined : 'G1',
  };
}

const reqType = ({ request }: Message) => values.REQUEST_NAMES[request!.kind].reqType;
const one = (type: string, message: Message, more: Fields): Statement[] => [[type, { ...ids(message), ...more }]];

const WRITERS: Partial<Record<Kind, (message: Message) => Statement[]>> = {
  patient: (m) => one('PAT_UPD', m, { ...patientFields(m), ACK_ID: m.ackId }),
  status: (m) => one('PAT_STAT', m, { P_NEW_STAT: m.status, REASON_CHNG: m.status === 'STP' ? 'PDC' : undefined }),
  address: (m) => [
    [
      'NEW_ADD',
      { INST_ID: laboratoryOf(m), INST_TYPE: 'LAB', ADDR_1: 'Lab', ADDR_2: values.street(m.laboratory!), ...PLACE },
    ],
  ],
  request(m) {
    const { kind, refCode } = m.request!;
    const fields = { REMARK: `Order ${refCode}`, ...REQUEST_FIELDS[kind](m.request!, m), ACK_ID: m.ackId };
    return one(values.REQUEST_NAMES[kind].emdis, m, fields);
  },
  result(m) {
    const type = values.REQUEST_NAMES[m.request!.kind].result!;
    return [...one(type, m, resultFields(type, m)), ...(m.without === 'donor' ? [] : [donorStatement(m)])];
  },
  donor: (m) => [m.inUnitList ? unitStatement(m) : donorStatement(m)],
  contradiction(m) {
    const [type, fields] = donorStatement({ ...m, donorFacts: { hla: values.OTHER_UNITS_HLA, status: 'AV' } });
    return [[type, { ...fields, CB_ID: `${m.pair!.donor.id}X` }]];
  },
  screening: (m) => [['CBU_DIFF', { CB_ID: m.pair!.donor.id, CB_MAT_HBS_AG: 'P' }]],
  reservationNotice: (m) => one('RSV_NOT', m, { D_ID: undefined, CB_ID: m.pair!.donor.id, EXPI_DATE: until(m) }),
  arrival: (m) => one('SMP_ARR', m, { ARRV_DATE: FUTURE, D_LABEL_ID: 'TUBE1', CB_CT_SMPL_TYPE: 'WB' }),
  sampleInfo: (m) => one('SMP_INFO', m, { INFO_TYPE: 'OTH', REMARK: 'Prefers mornings' }),
  sampleResult: (m) => {
    const [D_DNA_A1, D_DNA_A2] = values.OTHER_HLA.a;
    return one('SMP_RES', m, { HLA_NOM_VER: '3', D_DNA_A1, D_DNA_A2, DON_ACCPT: letter(m.yes) });
  },
  rejection: (m) => [
    ...one('NO_RES', m, { REQ_TYPE: reqType(m), REASON: 'OTH' }),
    ...(m.donorFacts ? [donorStatement(m)] : []),
  ],
  reminder: (m) => one('RES_REM', m, { RES_TYPE: values.REQUEST_NAMES[m.request!.kind].result }),
  cancellation: (m) => one('REQ_CAN', m, { REQ_TYPE: reqType(m), REASON_CNCL: 'OTH' }),
  text: (m) => one('TXT_MSG', m, { REF_CODE: undefined, TXT_LINE1: m.text }),
  matchSummary: (m) => one('MATCH_SUM', m, { MATCH_DATE: PAST, TOTAL_DR: '1' }),
  denial(m) {
    const MSG_CODE = m.about ?? (m.request ? values.REQUEST_NAMES[m.request.kind].emdis : 'PAT_UPD');
    return one('MSG_DEN', m, { MSG_CODE, ORG_DEN: m.contact.registry.code, REMARK: m.text });
  },
};

function addressed(from: Registry, to: Registry, statements: Statement[]): string {
  return writeFml(statements.map(([type, fields]) => [type, { HUB_SND: from.code, HUB_RCV: to.code, ...fields }]));
}

export function writeEmdis(from: Registry, to: Registry, messages: Message[]): string {
  const statements = messages.flatMap((message) => WRITERS[message.kind]!(message));
  return addressed(from, to, statements);
}

/** The one address that all of a hub's requests name as their payer. */
export function writePayer(from: Registry, to: Registry): string {
  const payer = { INST_ID: `${from.code}FIN1`, INST_TYPE: 'FIN', ADDR_1: 'Accounts', ADDR_2: 'Kade 1', ...PLACE };
  return addressed(from, to, [['NEW_ADD', payer]]);
}
