import { z } from 'zod';
import { addressBlock } from './address';
import * as codes from './codes';
import { BLOOD_GROUP, idm } from './donor';
import { LOCI, sampleResultHla, typingResultHla } from './hla';
import { between, bits, block, count, dateTime, each, filled, oneOf, type Shape, upTo, uuid } from './scalars';
import type { Version } from './versions';

/** The required and the optional fields inside a message's wrapper. */
export type Content = [required: Shape, optional: Shape];

export type Contents = Record<
  | `${'typing' | 'sample' | 'idm'}${'Request' | 'Result'}`
  | 'sampleInfo'
  | 'sampleArrival'
  | 'cordIdmResult'
  | 'reservationRequest'
  | 'reservationResponse'
  | 'release'
  | 'cancellation'
  | 'rejection'
  | 'reminder'
  | 'genericRequest',
  Content
>;

export const attachments = z
  .array(block({ attachmentGuid: uuid, attachmentDescription: codes.attachmentDescription, fileName: filled(255) }))
  .max(10);

const remark = upTo(1000);
const isUrgent = z.boolean();
const hlaNomenclatureVersion = filled(7);
const markerNames = z.array(z.enum(codes.MARKERS));
/** Version 1 shows an object for a request, and not its keys. */
const markerObject = z.partialRecord(z.enum(codes.MARKERS), z.boolean());
const product = block({ product: codes.product }, each('quantity numberOfTubes', count));
const weekdays = z.union([bits(7), z.string().regex(/^[01]{7}$/)], 'is not seven digits, each 0 or 1');
const resolutionRequired = block({}, each(LOCI, codes.resolution)).refine(
  (loci) => Object.values(loci as object).some(Boolean),
  'names no locus',
);

const IDM_RESULT: Shape = { idm, ...BLOOD_GROUP, ccr5: codes.ccr5, attachment: attachments, remark };
const SAMPLE_RESULT: Shape = { hla: sampleResultHla, idm, ...BLOOD_GROUP };

function v2Contents(address: z.ZodType): Contents {
  const requestType = oneOf(`${codes.V1_REQUEST_TYPES} reservationRequest cordBloodUnitReportRequest`);
  return {
    typingRequest: [
      { resolutionRequired, institutionPaying: address },
      { isUrgent, remark },
    ],
    typingResult: [
      { hlaNomenclatureVersion, hla: typingResultHla },
      { SampleType: codes.sampleType, remark },
    ],
    sampleRequest: [
      {
        prod1: product,
        earliestDateCanReceive: dateTime,
        acceptableReceptionDaysOfWeek: weekdays,
        ...each('institutionToSendSampleTo institutionPaying', address),
      },
      { ...each('prod2 prod3 prod4', product), latestDateCanReceive: dateTime, isUrgent, remark },
    ],
    sampleInfo: [{ informationType: codes.informationType }, { remark }],
    sampleArrival: [
      { arrivalDate: dateTime, labelId: filled(19), SampleType: codes.sampleType },
      { collectionDate: dateTime, remark },
    ],
    sampleResult: [
      { hlaNomenclatureVersion },
      {
        ...SAMPLE_RESULT,
        ...each('mixedLymphocyteCultureGvh mixedLymphocyteCultureHvg', codes.positiveOrNegative),
        ...each('gvhReactivityPercent hvgReactivityPercent', count),
        ccr5: codes.ccr5,
        donorStillOfInterest: oneOf('Y N'),
        attachment: attachments,
      },
    ],
    idmRequest: [
      { marker: markerNames.min(1), institutionPaying: address },
      { attachment: attachments, remark },
    ],
    idmResult: [{ marker: markerNames, sampleExtractionDate: dateTime }, IDM_RESULT],
    cordIdmResult: [{ marker: bits(19), sampleExtractionDate: dateTime }, IDM_RESULT],
    reservationRequest: [{}, { expirationDate: dateTime, remark }],
    reservationResponse: [{ confirmed: z.boolean() }, { expirationDate: dateTime, remark }],
    release: [{ reason: codes.cancellationReason }, { remark }],
    cancellation: [{ requestType }, { reason: codes.cancellationReason, remark }],
    rejection: [{ requestType, reason: codes.rejectionReason }, { remark }],
    reminder: [{ resultType: codes.resultType }, { expirationDate: dateTime, remark }],
    genericRequest: [{}, { reason: z.string() }],
  };
}

function v1Changes(address: z.ZodType): Partial<Contents> {
  const requestType = oneOf(codes.V1_REQUEST_TYPES);
  return {
    typingRequest: [
      { resolutionRequired, address },
      { isUrgent, remark },
    ],
    typingResult: [{ hlaNomenclatureVersion }, { etSampleType: codes.sampleType, remark: upTo(120) }],
    sampleArrival: [
      { ...each('arrivalDate collectionDate', dateTime), labelId: filled(19), ctSampleType: codes.sampleType },
      { remark },
    ],
    sampleResult: [{ hlaNomenclatureVersion }, { ...SAMPLE_RESULT, donorStillOfInterest: z.boolean() }],
    idmRequest: [{ marker: z.union([markerObject, markerNames.min(1)]), institutionPaying: address }, { remark }],
    idmResult: [
      { marker: markerNames, sampleExtractionDate: dateTime },
      {
        ...each('donorWeightKg donorHeightCm', between(0, 999)),
        ...each('numberOfTransfusions numberOfPregnancies', between(0, 9)),
        donorCcr5Status: upTo(2),
        idm,
        remark,
      },
    ],
    cancellation: [{ requestType }, { reason: codes.cancellationReason, remark }],
    rejection: [{ requestType, reason: codes.rejectionReason }, { remark }],
  };
}

export function contentsOf(version: Version): Contents {
  const address = addressBlock(version);
  return { ...v2Contents(address), ...(version.profile === 'v1' && v1Changes(address)) };
}

export const organisationResponse = block(
  { retrievedAtUtc: dateTime, referenceMessageId: uuid, responseType: oneOf('warning acknowledge deny') },
  { remark },
);
