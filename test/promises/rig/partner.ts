import { exampleJson } from '../../support/messages';
import { until } from '../../support/until';
import type { Wmda } from '../../support/wmda';
import { IONS, type Pair, wmdaIdOf } from './ids';

/** Where each kind of message is posted. */
export const PATHS = {
  typingRequest: 'extendedTypingRequestRequest',
  sampleRequest: 'sampleRequestRequest',
  idmRequest: 'infectiousDiseaseMarkerRequest',
  reservationRequest: 'reservationRequestRequest',
  cordReportRequest: 'cordBloodUnitReportRequest',
  genericRequest: 'genericRequestRequest',
  typingResult: 'extendedTypingDonorResponseRequest',
  cordTypingResult: 'extendedTypingCbuResponseRequest',
  sampleResult: 'sampleResponseRequest',
  sampleArrival: 'sampleArrivalRequest',
  idmResult: 'infectiousDiseaseMarkerDonorResultRequest',
  reservationResponse: 'reservationDonorResponseRequest',
  release: 'reservationReleaseRequest',
  cancellation: 'requestCancellationRequest',
  rejection: 'requestRejectedRequest',
  patientUpdate: 'updateRegisteredPatient',
  text: 'infoMessageRequest',
  messageResponse: 'MessageResponseRequest',
};
export type Kind = keyof typeof PATHS;

/** A message as it was posted, with the referenceMessageId that WMDA gave it. */
export interface Post {
  kind: string;
  id: string;
  body: any;
}

const SAMPLE = exampleJson('sample-request.from-match-connect.json').originalMessage.request;
const { institutionPaying } = SAMPLE;
const REQUESTS = {
  typingRequest: { resolutionRequired: { drb1: 'high' }, institutionPaying },
  sampleRequest: SAMPLE,
  idmRequest: { marker: ['hbsAg'], institutionPaying },
  reservationRequest: {},
  genericRequest: { reason: 'Please begin the work-up' },
};

/** The stories differ in one value, the second of DRB1. */
export function hlaWith(drb1: string) {
  const dna = (field1: string, field2: string) => ({ dna: { field1, field2 } });
  return { a: dna('01:01', '24:02'), b: dna('08:01', '07:02'), drb1: dna('03:01', drb1) };
}

/** That value in the message's patient block, if it has one. */
export const drb1Of = ({ body }: Post): string | undefined => body.patient.hla?.drb1.dna.field2;

/** A patient of XB's, with no more than a request needs. */
export function patientBlock(pair: Pair, changes: object = {}) {
  const ids = { wmdaId: wmdaIdOf(pair), patientId: `${IONS.XB}${pair.P_ID.slice(2)}`, emdisPatientId: pair.P_ID };
  const person = { dateOfBirth: '1961-01-01', sex: 'M', diagnosis: { diagnosisCode: 'AML' } };
  return { ...ids, ...person, hla: hlaWith('13:01'), ...changes };
}

export function requestBody(kind: keyof typeof REQUESTS, pair: Pair, requestId: string, patient: object = {}) {
  return {
    receivingRegistry: IONS.XA,
    request: { ...REQUESTS[kind], requestId },
    patient: patientBlock(pair, patient),
    donor: { donorType: 'adult', donorId: pair.D_GRID },
  };
}

/** A registry on Match-Connect, played by the test. It sees what WMDA has accepted for it. */
export class Partner {
  constructor(
    private readonly wmda: Wmda,
    readonly ion: number,
  ) {}

  send(kind: Kind, message: object): Post {
    const body = { receivingRegistry: IONS.XA, ...message };
    return { kind, id: this.wmda.send(this.ion, PATHS[kind], body).referenceMessageId, body };
  }

  ask(kind: keyof typeof REQUESTS, pair: Pair, requestId: string, patient: object = {}): Post {
    return this.send(kind, requestBody(kind, pair, requestId, patient));
  }

  /** Follows up a request of its own. `wrapper` is the key around the content, which differs by kind. */
  followUp(kind: Kind, request: Post, wrapper: string, content: object, donor: object = request.body.donor): Post {
    const patient = { wmdaId: request.body.patient.wmdaId };
    return this.send(kind, { [wrapper]: { referenceMessageId: request.id, ...content }, patient, donor });
  }

  /** Answers the hub's request with a typing result. `donor` is laid over an available donor. */
  sendTyping(request: Post, drb1: string, donor: object = {}): Post {
    const hla = hlaWith(drb1);
    const block = this.donorBlock(request, { hla, ...donor });
    return this.followUp('typingResult', request, 'response', { hlaNomenclatureVersion: '3', hla }, block);
  }

  confirmReservation(request: Post): Post {
    const block = this.donorBlock(request, { status: 'RS', reservedPatientWmdaId: request.body.patient.wmdaId });
    const response = { confirmed: true, expirationDate: '2099-12-31T00:00:00Z' };
    return this.followUp('reservationResponse', request, 'response', response, block);
  }

  /** All that the gateway has posted to it, oldest first, of one kind or of all. */
  received(kind?: Kind): Post[] {
    const kindAt = (path: string) => Object.entries(PATHS).find(([, known]) => known === path)?.[0] ?? path;
    return this.wmda.posted
      .filter(({ receiver, path }) => receiver === this.ion && (!kind || path === PATHS[kind]))
      .map(({ path, body, meta }) => ({ kind: kindAt(path), id: meta.referenceMessageId, body }));
  }

  /** Those that name the request's patient. */
  about(request: Post, kind?: Kind): Post[] {
    return this.received(kind).filter(({ body }) => body.patient?.wmdaId === request.body.patient.wmdaId);
  }

  /** Those that cite a message by its id. */
  citing({ id }: Pick<Post, 'id'>, kind?: Kind): Post[] {
    return this.received(kind).filter(({ body }) => JSON.stringify(body).includes(id));
  }

  /** `acknowledge`, `warning` or `deny`, for each response to one of its messages. */
  responsesTo(message: Pick<Post, 'id'>): string[] {
    return this.citing(message, 'messageResponse').map(({ body }) => body.organisationResponse.responseType);
  }

  /** Waits for the hub's request with that REF_CODE. */
  request(refCode: string): Promise<Post> {
    return until(
      () => `request ${refCode} at ${this.ion}, which got: ${this.received().map(({ kind }) => kind)}`,
      () => this.received().find(({ kind, body }) => kind.endsWith('Request') && body.request.requestId === refCode),
    );
  }

  private donorBlock(request: Post, changes: object): object {
    const person = { dateOfBirth: '1990-12-31', sex: 'F', hla: hlaWith('13:01') };
    return { grid: request.body.donor.donorId, donorRegistryIon: this.ion, ...person, status: 'AV', ...changes };
  }
}
