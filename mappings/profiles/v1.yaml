# Match-Connect, version 1. An empty path takes away what version 2 has.
extends: v2

messages:
  typingRequest:
    names:
      institutionPaying: address
  typingResult:
    send: extendedTypingResponseRequest
    sendCord: ''
    retrieve: [extendedTypingResponseRetrieve]
    names:
      SampleType: etSampleType
    absent: [hla]
    lengths:
      remark: 120
  sampleArrival:
    names:
      SampleType: ctSampleType
    required: [collectionDate]
  sampleResult:
    absent: [mixedLymphocyteCultureGvh, mixedLymphocyteCultureHvg, gvhReactivityPercent, hvgReactivityPercent, ccr5]
  idmRequest:
    types: { marker: object } # assumed: each marker that is asked for is a key with the value true
  idmResult:
    send: infectiousDiseaseMarkerResultRequest
    sendCord: ''
    retrieve: [infectiousDiseaseMarkerResultRetrieve]
    names:
      ccr5: donorCcr5Status
      weight: donorWeightKg
      height: donorHeightCm
      transfusionsCount: numberOfTransfusions
      pregnanciesCount: numberOfPregnancies
    absent: [abo, rhesus]
  reservationRequest:
    types: { receivingRegistry: string }
  reservationResponse:
    types: { receivingRegistry: string }
    send: reservationResponseRequest
    sendCord: ''
    retrieve: [reservationResponseRetrieve]
  release:
    types: { receivingRegistry: string }
  cancellation:
    types: { receivingRegistry: string }
  rejection:
    types: { receivingRegistry: string }
  reminder:
    types: { receivingRegistry: string }
  genericRequest:
    types: { receivingRegistry: string }
  messageResponse:
    absent: [receivingRegistry]
  cordReportRequest: { send: '', retrieve: [] }
  cordReport: { send: '', retrieve: [] }
  documents: { send: '', retrieve: [] }
  text:
    send: textMessageRequest
    retrieve: [textMessageRetrieve]
    wrapper: ''
    absent: [referenceMessageId]
    required: [patient]

absent:
  - donor.reservedPatientWmdaId
  - donor.hla.a.serology
  - donor.hla.b.serology
  - donor.hla.c.serology
  - donor.hla.drb1.serology
  - donor.hla.dqb1.serology

codes:
  requestType: { RSV: '', CBR: '' }

stillOfInterest: boolean
requestIdInFollowUps: true
cordUnits: false
attachments: false
