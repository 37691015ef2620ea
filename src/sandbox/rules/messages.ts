import type { z } from 'zod';
import { attachments, type Content, type Contents, contentsOf, organisationResponse } from './contents';
import { adultBlock, cordBlock, donorReference } from './donor';
import { patientBlock, patientReference } from './patient';
import { block, filled, ion, ionOrDigits, type Shape, upTo, uuid } from './scalars';
import type { Version } from './versions';

export type Kind =
  | keyof Contents
  | 'cordTypingResult'
  | 'cordReservationResponse'
  | 'cordReportRequest'
  | 'cordReport'
  | 'documents'
  | 'patientUpdate'
  | 'text'
  | 'messageResponse';

const requestId = upTo(19);

/** The whole body of each message: its content in a wrapper, beside receiver, patient and donor. */
export function messageSchemas(version: Version): Record<Kind, z.ZodType> {
  const v1 = version.profile === 'v1';
  const contents = contentsOf(version);
  const [patient, donor] = [patientBlock(version), donorReference(version)];
  const [adult, cord] = [adultBlock(version), cordBlock(version)];
  const attached: Shape = v1 ? {} : { attachment: attachments };
  // Half of the v1 pages type the ION as a string.
  const receivingRegistry = v1 ? ionOrDigits : ion;

  function request([required, optional]: Content): z.ZodType {
    return block({ request: block(required, { requestId, ...optional }), receivingRegistry, patient, donor }, attached);
  }

  function followUp(wrapper: string, [required, optional]: Content, about = donor): z.ZodType {
    const content = block({ referenceMessageId: uuid, ...required }, { ...(v1 && { requestId }), ...optional });
    return block({ [wrapper]: content, receivingRegistry, patient: patientReference, donor: about }, attached);
  }

  const text = filled();
  const textParties = { receivingRegistry: ionOrDigits, donor };
  const textExtras = { patient: patientReference, ...attached };
  const documents = { receivingRegistry, donor, attachment: attachments.min(1) };

  return {
    typingRequest: request(contents.typingRequest),
    sampleRequest: request(contents.sampleRequest),
    idmRequest: request(contents.idmRequest),
    reservationRequest: request(contents.reservationRequest),
    genericRequest: request(contents.genericRequest),
    cordReportRequest: request(contents.genericRequest),
    typingResult: followUp('response', contents.typingResult, adult),
    cordTypingResult: followUp('response', contents.typingResult, cord),
    idmResult: followUp('response', contents.idmResult, adult),
    cordIdmResult: followUp('response', contents.cordIdmResult, cord),
    reservationResponse: followUp('response', contents.reservationResponse, adult),
    cordReservationResponse: followUp('response', contents.reservationResponse, cord),
    cordReport: followUp('response', contents.reservationResponse, cord),
    sampleResult: followUp('response', contents.sampleResult),
    sampleInfo: followUp('message', contents.sampleInfo),
    sampleArrival: followUp('message', contents.sampleArrival),
    cancellation: followUp('message', contents.cancellation),
    rejection: followUp('message', contents.rejection),
    reminder: followUp('message', contents.reminder),
    release: followUp('request', contents.release),
    patientUpdate: block({ receivingRegistry, patient }),
    // The v1 page has no receiver here: the message that is answered tells who it is.
    messageResponse: v1
      ? block({ organisationResponse }, { receivingRegistry })
      : block({ organisationResponse, receivingRegistry }),
    text: {
      v2: block({ request: block({ text }, { referenceMessageId: uuid }), ...textParties }, textExtras),
      'v2-early': block({ text, ...textParties }, { referenceMessageId: uuid, ...textExtras }),
      v1: block({ text, ...textParties, patient: patientReference }, { requestId }),
    }[version.profile],
    documents:
      version.profile === 'v2'
        ? block({ ...documents, referenceMessageId: uuid, patient })
        : block({ ...documents, request: block({}, { referenceMessage: uuid }), patient: patientReference }),
  };
}
