import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './built.mjs';

export const PATIENTS = 200;
export const IONS = { local: 9991, partner: 9992 };

const example = (name, encoding) => readFileSync(join(ROOT, 'examples', name), encoding);
const [PAYER, PATIENT, REQUEST] = example('typing-request.from-hub.msg', 'latin1').split(/(?<=;\n)/);
const TYPING = JSON.parse(example('typing-request.to-match-connect.json', 'utf8'));
const SAMPLE = JSON.parse(example('sample-request.from-match-connect.json', 'utf8')).originalMessage;

const digits = (number, length) => String(number).padStart(length, '0');
const patientId = (number) => `XA${digits(number % PATIENTS, 6)}`;

/** With its ISO 7064 mod 37-2 check, in two digits. */
function grid(ion, donor) {
  const body = `${ion}${digits(donor, 13)}`;
  const sum = [...body].reduce((carried, digit) => ((carried + Number(digit)) * 2) % 37, 0);
  return body + digits((38 - sum) % 37, 2);
}

/** The address and the patients that the hub's requests name. */
export function hubDirectory() {
  return PAYER + Array.from({ length: PATIENTS }, (_, at) => PATIENT.replace('XA000123', patientId(at))).join('');
}

/** The example's request, each for a donor of its own, and without the ACK_ID that would ask for a file in return. */
export function hubRequest(number) {
  return REQUEST.replace('XA000123', patientId(number))
    .replace('XB4711', `XB${number}`)
    .replace('9992000000000471131', grid(IONS.partner, number))
    .replace('XA27-0001', `XA-${number}`)
    .replace(' ACK_ID = "A0001",', '');
}

/** A new patient, and the status that asks for its match list. */
export function hubSearch(number, donors, cords) {
  const id = `XAL${number}`;
  const limits = `, P_MAX_DON_DR = "${donors}", P_MAX_DON_CB = "${cords}";`;
  const status = `PAT_STAT: HUB_SND = "XA", HUB_RCV = "XB", P_ID = "${id}", P_NEW_STAT = "PRE";\n`;
  return PATIENT.replace('XA000123', id).replace(';', limits) + status;
}

export function partnerRequest(number) {
  const patient = number % PATIENTS;
  return {
    request: { ...TYPING.request, requestId: `XB-${number}`, institutionPaying: SAMPLE.request.institutionPaying },
    receivingRegistry: IONS.local,
    patient: { ...SAMPLE.patient, wmdaId: 700_000 + patient, patientId: `${IONS.partner}P${patient}` },
    donor: { donorType: 'adult', donorId: grid(IONS.local, number) },
  };
}

const forOnePatient = (text) => text.replace(/P_ID = "\w+"/, `P_ID = "${patientId(0)}"`);

/** A request of one patient, and its cancellation, which has to wait for the request's id. */
export function requestAndCancellation(number) {
  const ids = `P_ID = "${patientId(0)}", D_ID = "XB${number}", REF_CODE = "XA-${number}"`;
  const cancellation = `REQ_CAN: HUB_SND = "XA", HUB_RCV = "XB", ${ids}, REQ_TYPE = "TYP", REASON_CNCL = "FND";\n`;
  return forOnePatient(hubRequest(number)) + cancellation;
}

/** The requests of many patients, all for one donor. */
export const requestForOneDonor = (number) =>
  hubRequest(1).replace(patientId(1), patientId(number)).replace('"XA-1"', `"XA-${number}"`);

export const requestInOneLane = (number) => forOnePatient(hubRequest(number));
