import type { ConnectType } from '../../src/config/profile';
import { type Choices, InMemoryGateway, type Seen } from './in-memory-gateway';

/** A gateway with one open request, R1, on either side. */

export type Kind = 'typing' | 'sample' | 'idm' | 'reservation' | 'cordReport';

const dna = (field1: string, field2: string) => ({ dna: { field1, field2 } });
export const HLA = { a: dna('01:01', '02:01'), b: dna('07:02', '08:01'), drb1: dna('03:01', '15:01') };
export const HLA_FIELDS = {
  D_DNA_A1: '01:01',
  D_DNA_A2: '02:01',
  D_DNA_B1: '07:02',
  D_DNA_B2: '08:01',
  D_DRB11: '03:01',
  D_DRB12: '15:01',
};

type Given = Record<string, string | undefined>;

export function fml(type: string, fields: Given): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  return `${type}: ${given.map(([name, value]) => `${name} = "${value}"`).join(', ')};`;
}

// The hub's donor and cord unit, for the partner's patient XB7.
export const OUR_IDS = { P_ID: 'XB7', D_ID: 'XA1', D_GRID: '9991012070433201632' };
export const OUR_CORD_IDS = { P_ID: 'XB7', D_ID: 'XAC1' };
export const OUR_BLOCK = {
  grid: '9991012070433201632',
  dateOfBirth: '1990-05-04',
  donorRegistryIon: 9991,
  status: 'AV',
  hla: HLA,
};
export const OUR_CORD_BLOCK = { cordId: 'XAC1', dateCollected: '2018-06-04', cbbIon: 9991, status: 'AV', hla: HLA };
export const CITED = { referenceMessageId: 'in-1' };

const DONOR = { DON_POOL: '9991', D_BIRTH_DATE: '19900504', D_STATUS: 'AV', HLA_NOM_VER: '3', ...HLA_FIELDS };
export const donorCb = (more: Given = {}) => fml('DONOR_CB', { ...OUR_IDS, D_TYPE: 'D', ...DONOR, ...more });
export const cordCb = (more: Given = {}) =>
  fml('DONOR_CB', { ...OUR_CORD_IDS, D_TYPE: 'C', ...DONOR, D_BIRTH_DATE: undefined, ...more });
export const answer = (type: string, more: Given, ids: Given = OUR_IDS) =>
  fml(type, { ...ids, REF_CODE: 'R1', ...more });
export const cordUnit = (more: Given = {}) =>
  fml('CBU_FULL', {
    CB_ID: 'XAC1',
    DON_POOL: '9991',
    CB_STATUS: 'AV',
    CB_COLL_DATE: '20180604',
    HLA_NOM_VER: '3',
    CB_DNA_A1: '01:01',
    CB_DNA_A2: '02:01',
    CB_DNA_B1: '07:02',
    CB_DNA_B2: '08:01',
    CB_DRB11: '03:01',
    CB_DRB12: '15:01',
    ...more,
  });

const ADDRESS = {
  organisationId: '9992F1',
  organisation: {
    name: 'Accounts',
    addressLine1: 'High St 1',
    postalCode: '1',
    city: 'Leiden',
    country: 'NL',
    phone: '1',
    type: 'financialInstitution',
  },
};
const PARTNER_REQUESTS: Record<Kind, object> = {
  typing: { resolutionRequired: { a: 'high' }, institutionPaying: ADDRESS },
  sample: {
    prod1: { product: 'EDTA', quantity: 10 },
    earliestDateCanReceive: '2027-01-19',
    institutionPaying: ADDRESS,
    institutionToSendSampleTo: ADDRESS,
  },
  idm: { marker: ['cmv'], institutionPaying: ADDRESS },
  reservation: {},
  cordReport: {},
};

/** The partner has asked for the hub's donor, under the id `in-1`. */
export function donorSide(
  kind: Kind,
  { known = donorCb(), cord = false, ...choices }: Choices & { known?: string; cord?: boolean } = {},
): InMemoryGateway {
  const gateway = new InMemoryGateway(choices);
  if (known) gateway.hub(known);
  const { states } = gateway.partner(`${kind}Request`, {
    request: { requestId: 'R1', ...PARTNER_REQUESTS[kind] },
    patient: { wmdaId: 777, patientId: '99927', emdisPatientId: 'XB7', hla: HLA },
    donor: cord ? { donorType: 'cbu', donorId: 'XAC1' } : { donorType: 'adult', donorId: OUR_IDS.D_GRID },
  });
  expect(states).toEqual(['done']);
  return gateway;
}

// The partner's donor and cord unit, for the hub's patient XA1, whose wmdaId is 123456.
export const THEIR_IDS = { P_ID: 'XA1', D_ID: 'XB4711', D_GRID: '9992000000000471131' };
export const THEIR_CORD_IDS = { P_ID: 'XA1', D_ID: 'XBC1' };
export const THEIR_BLOCK = { ...OUR_BLOCK, grid: '9992000000000471131', donorRegistryIon: 9992 };
export const THEIR_CORD_BLOCK = { ...OUR_CORD_BLOCK, cordId: 'XBC1', cbbIon: 9992 };
export const THEIR_DONOR_CB = { type: 'DONOR_CB', ...THEIR_IDS, ...DONOR, DON_POOL: '9992', D_TYPE: 'D' };

const HUB_REQUESTS: Record<Kind, [string, Given]> = {
  typing: ['TYP_REQ', { RESOLUT: 'H----------', INST_PAY: 'XAF1' }],
  sample: ['SMP_REQ', { PROD1: 'EDTA', QU1: '10', REC_DATE1: '20270119', INST_SMP_SENT: 'XAF1', INST_PAY: 'XAF1' }],
  idm: ['IDM_REQ', { MARKER: '0100000000000', INST_PAY: 'XAF1' }],
  reservation: ['RSV_REQ', {}],
  cordReport: ['CBR_REQ', {}],
};

/** The hub has asked for the partner's donor. `reply` gives a message of the partner that cites the request. */
export function patientSide(kind: Kind, { cord = false, ...choices }: Choices & { cord?: boolean } = {}) {
  const gateway = new InMemoryGateway(choices);
  const [type, fields] = HUB_REQUESTS[kind];
  const { posts } = gateway.hub(`
    NEW_ADD: INST_ID = XAF1, INST_TYPE = FIN, ADDR_1 = Accounts, ZIP = 1, CITY = Dresden, COUNTRY = DE, PHONE = 1;
    PAT_UPD: P_ID = XA1, P_DNA_A1 = "01:01", P_DNA_B1 = "08:01", P_DRB11 = "03:01";
    ${answer(type, fields, cord ? { ...THEIR_CORD_IDS, CB_ID: 'XBC1' } : THEIR_IDS)}`);
  const referenceMessageId = posts[0]!.id;
  const reference = cord ? { donorType: 'cbu', donorId: 'XBC1' } : { donorType: 'adult', donorId: THEIR_IDS.D_GRID };
  const reply = (sent: ConnectType, content: object, donor: object = reference): Seen =>
    gateway.partner(sent, { response: { referenceMessageId, ...content }, patient: { wmdaId: 123456 }, donor });
  /** As a search would. */
  const remember = (known: Record<string, string>): void => {
    const directoryRow = gateway.rehearsal.facts.directoryRow('donor', 'XB', cord ? 'XBC1' : 'XB4711')!;
    gateway.rehearsal.facts.putDirectoryRow({ ...directoryRow, detail: { ...directoryRow.detail, fields: known } });
  };
  return { gateway, reply, remember, referenceMessageId };
}

export const paths = ({ posts }: Seen): string[] => posts.map(({ path }) => path);
export const types = ({ hub }: Seen): string[] => hub.map(({ type }) => type!);

/** The lines of all texts, to either side. */
export function lines({ posts, hub }: Seen): string[] {
  const toHub = hub.flatMap((fields) => Object.entries(fields).filter(([name]) => name.startsWith('TXT_LINE')));
  const toPartner = posts.flatMap(({ body }) => (body.request?.text ?? body.text)?.split('\n') ?? []);
  return [...toHub.map(([, line]) => line), ...toPartner];
}
