import type { DeliveryResult } from '../../src/translation/core/delivery';
import { type Choices, InMemoryGateway, type Seen } from './in-memory-gateway';

/** The hub's patient XA1 with XB's donor, and XB's patient XBP77 with the hub's donor. */

export const GRID = '9992000000000471131';
export const OURS = { P_ID: 'XA1', D_ID: 'XB4711', D_GRID: GRID };
export const THEIRS = { P_ID: 'XBP77', D_ID: 'XA815', D_GRID: '9991000000000081535' };
export const IDS = `P_ID = XA1, D_ID = XB4711, D_GRID = ${GRID}`;
export const ABOUT_OURS = { patient: { wmdaId: 123456 }, donor: { donorType: 'adult', donorId: GRID } };
export const ABOUT_THEIRS = { patient: { wmdaId: 654321 }, donor: { donorType: 'adult', donorId: THEIRS.D_GRID } };
export const TO_XB = { receivingRegistry: 9992, ...ABOUT_OURS };
export const FROM_XC = { sendingRegistry: 9993 };

export const address = (id: string) =>
  `NEW_ADD: INST_ID = ${id}, INST_TYPE = FIN, ADDR_1 = Accounts, ZIP = 1, CITY = Dresden, COUNTRY = DE, PHONE = 1;`;
/** It waits if `payer` is not known. */
export const typing = (refCode: string, more = '', payer = 'XAFIN1') =>
  `TYP_REQ: ${IDS}, REF_CODE = ${refCode}, RESOLUT = "H----------", INST_PAY = ${payer}${more};`;
export const sample = (refCode: string) =>
  `SMP_REQ: ${IDS}, REF_CODE = ${refCode}, PROD1 = EDTA, QU1 = 10, REC_DATE1 = 20270119, INST_SMP_SENT = XAFIN1, INST_PAY = XAFIN1;`;
export const reservation = (refCode: string) => `RSV_REQ: ${IDS}, REF_CODE = ${refCode}, EXPI_DATE = 20270401;`;
export const workup = (refCode: string) =>
  `WOR_REQ: ${IDS}, REF_CODE = ${refCode}, WOR_REQ_TYPE = PBSC, PROP_DATE = 20270301, ALTER_DATE1 = 20270308;`;
export const cancel = (refCode: string, type: string, more = '') =>
  `REQ_CAN: ${IDS}, REF_CODE = ${refCode}, REQ_TYPE = ${type}${more};`;
export const STOP = 'PAT_STAT: P_ID = XA1, P_NEW_STAT = STP, REASON_CHNG = PDC;';

export function gatewayWithPatient(choices?: Choices): InMemoryGateway {
  const gateway = new InMemoryGateway(choices);
  gateway.hub(`${address('XAFIN1')} PAT_UPD: P_ID = XA1, P_A1 = 1, P_B1 = 8, P_DR1 = 3;`);
  return gateway;
}

/** Sends a request and gives the id of its post. */
export const ask = (gateway: InMemoryGateway, fml: string): string => gateway.hub(fml).posts[0]!.id!;

export const posted = ({ posts }: Seen) => posts.map(({ path, body }) => [path, body]);
export const paths = ({ posts }: Seen) => posts.map(({ path }) => path);
export const types = ({ hub }: Seen) => hub.map(({ type }) => type);
export const responses = ({ posts }: Seen) => posts.map(({ body }) => body.organisationResponse);
export const states = (gateway: InMemoryGateway) => gateway.look(gateway.rehearsal.entries).states;
export const text = (statement: Record<string, string> = {}) =>
  Object.keys(statement).flatMap((name) => (name.startsWith('TXT_LINE') ? statement[name] : []));

/** Changes how posts end, until the function that it returns is called. No result leaves them under way. */
export function endPosts(
  gateway: InMemoryGateway,
  result?: Partial<DeliveryResult> & { inDoubt?: boolean },
): () => Seen {
  const usual = gateway.rehearsal.receiver;
  gateway.rehearsal.receiver = (delivery) =>
    delivery.queue === 'hub' ? usual(delivery) : result && ({ ...usual(delivery), ...result } as DeliveryResult);
  return () => {
    gateway.rehearsal.receiver = usual;
    gateway.rehearsal.run();
    return gateway.look();
  };
}

const dna = (field1: string) => ({ dna: { field1 } });
const HLA = { a: dna('02:01'), b: dna('07:02'), drb1: dna('04:01') };

export function confirm(gateway: InMemoryGateway, referenceMessageId: string): Seen {
  const donor = { grid: GRID, dateOfBirth: '1990-12-31', sex: 'F', hla: HLA, donorRegistryIon: 9992, status: 'RS' };
  const response = { referenceMessageId, confirmed: true, expirationDate: '2027-04-01T00:00:00Z' };
  return gateway.partner('reservationResponse', { response, patient: ABOUT_OURS.patient, donor });
}

const PATIENT = { wmdaId: 654321, patientId: '9992P77', hla: HLA, dateOfBirth: '1984-02-29', sex: 'M' };
const institutionPaying = {
  organisationId: '9992FIN1',
  organisation: { name: 'Finance', addressLine1: 'Weg 2', postalCode: '1', city: 'Leiden', country: 'NL', type: 'lab' },
  contactPerson: { name: 'Desk', phone: '1' },
};

export function theirRequest(request: object) {
  return { request, patient: { ...PATIENT, diagnosis: { diagnosisCode: 'ALL' } }, donor: ABOUT_THEIRS.donor };
}
export const theirTyping = (requestId = 'T1') =>
  theirRequest({ requestId, resolutionRequired: { a: 'high' }, institutionPaying, isUrgent: false });
export const theirCancellation = (referenceMessageId: string, about: object = ABOUT_THEIRS) => ({
  message: { referenceMessageId, requestType: 'extendedTypingRequest', reason: 'PDC' },
  ...about,
});
export const response = (referenceMessageId: string, responseType: string, remark?: string) => ({
  organisationResponse: { referenceMessageId, responseType, remark },
});
export const rejection = (referenceMessageId: string, about: object = ABOUT_OURS) => ({
  message: { referenceMessageId, requestType: 'extendedTypingRequest', reason: 'OTH' },
  ...about,
});
