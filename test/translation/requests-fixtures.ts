import { type Choices, InMemoryGateway, type Seen } from './in-memory-gateway';

export const ADDRESS = 'INST_TYPE = FIN, ADDR_1 = Accounts, ZIP = 01307, CITY = Dresden, COUNTRY = DE, PHONE = 351';
export const HLA = 'P_A1 = 1, P_B1 = 8, P_DR1 = 3';
export const THEIR_GRID = '9992000000000471131';
export const OUR_GRID = '9991012070433201632';
export const PAIR = `P_ID = XA1, D_ID = XB4711, D_GRID = ${THEIR_GRID}`;
export const TYPING = 'RESOLUT = "H----------", INST_PAY = XAFIN1';
export const TYP_REQ = `TYP_REQ: ${PAIR}, REF_CODE = R1, ${TYPING};`;

/** A gateway whose hub has sent the address XAFIN1 and the patient XA1. */
export function readyGateway(choices?: Choices): InMemoryGateway {
  const gateway = new InMemoryGateway(choices);
  gateway.hub(`NEW_ADD: INST_ID = XAFIN1, ${ADDRESS}; PAT_UPD: P_ID = XA1, ${HLA};`);
  return gateway;
}

export const serology = (field1: string) => ({ serology: { field1 } });
export const PATIENT = {
  wmdaId: 777,
  patientId: '9992P7',
  hla: { a: serology('1'), b: serology('8'), drb1: serology('3') },
  firstName: 'Ada',
  lastName: 'Byron',
  sex: 'F',
  dateOfBirth: '1961-05-27',
  diagnosis: { diagnosisCode: 'AML' },
};
export const ORGANISATION = {
  name: 'Billing',
  addressLine1: '1 Quay',
  postalCode: '2333',
  city: 'Leiden',
  country: 'NL',
  type: 'financialInstitution',
};
export const PAYER = {
  organisationId: '9992F1',
  organisation: ORGANISATION,
  contactPerson: { name: 'Bo', phone: '71' },
};

/** A partner's request with these fields of its own, and these changes to its patient and donor. */
export function asking(request: object, patient: object = {}, donor: object = {}) {
  return {
    request: { requestId: 'Q1', ...request },
    receivingRegistry: 9991,
    patient: { ...PATIENT, ...patient },
    donor: { donorType: 'adult', donorId: OUR_GRID, ...donor },
  };
}

export function typing(request: object = {}, patient: object = {}, donor: object = {}) {
  return asking({ resolutionRequired: { a: 'high' }, institutionPaying: PAYER, ...request }, patient, donor);
}

export const typesOf = ({ hub }: Seen) => hub.map(({ type }) => type);
export const written = ({ hub }: Seen, wanted: string) => hub.find(({ type }) => type === wanted)!;

/** The lines of every TXT_MSG, joined by spaces. */
export function textOf({ hub }: Seen): string {
  const lines = hub.flatMap(Object.entries).filter(([name]) => name.startsWith('TXT_LINE'));
  return lines.map(([, line]) => line).join(' ');
}

/** Why the sender was refused, in its own protocol. */
export function causeOf(seen: Seen): string | undefined {
  const denial = seen.posts.find(({ body }) => body.organisationResponse?.responseType === 'deny');
  return denial?.body.organisationResponse.remark ?? written(seen, 'MSG_DEN')?.REMARK;
}
