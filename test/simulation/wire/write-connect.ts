import type { DonorFacts, Kind, Message } from '../model/message';
import type { Pair, RequestKind } from '../model/parties';
import type { Registry } from '../registries';
import { ENDPOINTS } from './endpoints';
import * as values from './values';

/** Messages as a partner posts them. */

type Json = Record<string, unknown>;
/** The path, the message's own fields, and the blocks that are more than ids. */
type Post = [path: string, own: Json, blocks?: Json];

const midnight = (day: string) => `${day}T00:00:00Z`;
const [PAST, FUTURE] = [midnight(values.PAST_DAY), midnight(values.FUTURE_DAY)];
const dna = (field1: string, field2: string) => ({ dna: { field1, field2 } });

function hla(allele: string): Json {
  const { a, b, drb1 } = values.OTHER_HLA;
  return { a: dna(...a), b: dna(...b), drb1: dna(drb1, allele) };
}

function patientBlock({ contact, patientHla, namesake }: Message): Json {
  const { id, wmdaId, owner, sparse } = contact.patient;
  const known = { patientId: owner.ion + id.slice(2), diagnosis: { diagnosisCode: 'AML' } };
  if (namesake) return { ...known, wmdaId: wmdaId + 5, sex: 'F', dateOfBirth: values.BORN.namesake, hla: hla('04:01') };
  const details = sparse ? {} : { firstName: values.REAL_NAME, lastName: values.REAL_NAME, weight: 76 };
  const person = { sex: 'M', dateOfBirth: values.BORN.patient, hla: hla(values.patientAllele(patientHla!)) };
  return { ...known, wmdaId, emdisPatientId: id, ...person, ...details };
}

export function donorBlock({ donor, contact }: Pair, { hla: version, status }: DonorFacts): Json {
  const own = donor.cord
    ? { cordId: donor.connectId, cbbIon: donor.owner.ion, dateCollected: values.BORN.donor }
    : { grid: donor.connectId, donorRegistryIon: donor.owner.ion, dateOfBirth: values.BORN.donor, sex: 'F' };
  const reservation = { statusEndDate: values.expiryDay(donor.expiry), reservedPatientWmdaId: contact.patient.wmdaId };
  const state = { status: status === 'OP' ? 'RS' : status === 'DE' ? 'TU' : status };
  return { ...own, hla: hla(values.donorAllele(version!)), ...state, ...(status === 'RS' && reservation) };
}

function institution(organisationId: string, type: string, addressLine1: string): Json {
  const organisation = { name: 'Institute', addressLine1, postalCode: '2316 ZL', city: 'Leiden', country: 'NL', type };
  return { organisationId, organisation, contactPerson: { name: 'Front desk', phone: '+31-71-0000000' } };
}

function requestPost(message: Message): Post {
  const { contact, request } = message;
  const { ion } = contact.patient.owner;
  const remark = `Order ${request!.refCode}`;
  const paid = { remark, institutionPaying: institution(`${ion}FIN1`, 'financialInstitution', 'Kade 1') };
  const institutionToSendSampleTo = institution(ion + values.laboratoryId(contact), 'lab', values.street(1));
  const sample = { prod1: { product: 'EDTA', quantity: 10 }, earliestDateCanReceive: FUTURE };
  const generic: Post = ['genericRequestRequest', { reason: remark }];
  const posts: Record<RequestKind, Post> = {
    typing: ['extendedTypingRequestRequest', { ...paid, resolutionRequired: { drb1: 'high' } }],
    sample: ['sampleRequestRequest', { ...paid, ...sample, institutionToSendSampleTo }],
    idm: ['infectiousDiseaseMarkerRequest', { ...paid, marker: ['hbsAg'] }],
    reservation: ['reservationRequestRequest', { remark, expirationDate: FUTURE }],
    cordReport: ['cordBloodUnitReportRequest', {}],
    workup: generic,
    generic,
  };
  const [path, own] = posts[request!.kind];
  return [path, { requestId: request!.refCode, ...own }, { patient: patientBlock(message) }];
}

const blocksOf = ({ pair, donorFacts }: Message) => ({ donor: donorBlock(pair!, donorFacts!) });
const sourceOf = ({ pair }: Message) => (pair!.donor.cord ? 'Cbu' : 'Donor');

function reservationPost(message: Message, confirmed: boolean | undefined): Post {
  const own = {
    confirmed,
    expirationDate: confirmed ? midnight(values.expiryDay(message.pair!.donor.expiry)) : undefined,
  };
  return [`reservation${sourceOf(message)}ResponseRequest`, own, blocksOf(message)];
}

function resultPost(message: Message): Post {
  const { request, donorFacts, yes, pair } = message;
  if (request!.kind === 'reservation') return reservationPost(message, yes);
  if (request!.kind === 'cordReport')
    return ['cordBloodUnitReportResponseRequest', { confirmed: yes }, blocksOf(message)];
  if (request!.kind === 'typing') {
    const typed = { ...hla(values.donorAllele(donorFacts!.hla!)), c: dna(values.OTHER_HLA.c, values.OTHER_HLA.c) };
    return [`extendedTyping${sourceOf(message)}ResponseRequest`, { hla: typed }, blocksOf(message)];
  }
  const idm = { hepatitisBSurfaceAntigenStatus: donorFacts!.hepatitis ? 'P' : 'N' };
  const own = { marker: pair!.donor.cord ? 1_000_000 : ['hbsAg'], sampleExtractionDate: PAST, idm };
  return [`infectiousDiseaseMarker${sourceOf(message)}ResultRequest`, own, blocksOf(message)];
}

const requestType = ({ request }: Message) => values.REQUEST_NAMES[request!.kind].requestType;

function response(responseType: string): (message: Message) => Post {
  return ({ answers, text }) => [
    'MessageResponseRequest',
    { referenceMessageId: answers, responseType, remark: text, retrievedAtUtc: new Date().toISOString() },
    { patient: undefined, donor: undefined },
  ];
}

const WRITERS: Partial<Record<Kind, (message: Message) => Post>> = {
  patient: (m) => ['updateRegisteredPatient', {}, { patient: patientBlock(m), donor: undefined }],
  request: requestPost,
  result: resultPost,
  reservationNotice: (m) => reservationPost(m, true),
  arrival: () => ['sampleArrivalRequest', { arrivalDate: FUTURE, labelId: 'TUBE1', SampleType: 'WB' }],
  sampleInfo: () => ['sampleInfoRequest', { informationType: 'OTH', remark: 'Prefers mornings' }],
  sampleResult: ({ yes }) => [
    'sampleResponseRequest',
    { hla: { a: dna(...values.OTHER_HLA.a) }, donorStillOfInterest: yes === undefined ? yes : yes ? 'Y' : 'N' },
  ],
  rejection: (m) =>
    m.donorFacts
      ? reservationPost(m, false)
      : ['requestRejectedRequest', { requestType: requestType(m), reason: 'OTH' }],
  reminder: () => ['resultReminderRequest', { resultType: 'extendedTypingResponse' }],
  cancellation: (m) => ['requestCancellationRequest', { requestType: requestType(m), reason: 'OTH' }],
  release: () => ['reservationReleaseRequest', { reason: 'OTH' }],
  text: ({ text }) => ['infoMessageRequest', { text }],
  acknowledgement: response('acknowledge'),
  denial: response('deny'),
};

export function writeConnect(to: Registry, message: Message): { path: string; body: Json } {
  const { kind, contact, pair, request } = message;
  const [path, own, blocks] = WRITERS[kind]!(message);
  const { wrapper } = ENDPOINTS.get(path)!;
  const referenceMessageId = kind === 'request' ? undefined : request?.messageId;
  const body = {
    ...(wrapper && { [wrapper]: { referenceMessageId, ...own } }),
    receivingRegistry: to.ion,
    patient: { wmdaId: contact.patient.wmdaId },
    donor: pair && { donorType: pair.donor.cord ? 'cbu' : 'adult', donorId: pair.donor.connectId },
    ...blocks,
  };
  return { path, body };
}
