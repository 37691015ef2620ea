# Match-Connect, version 2. To change an entry, put only that entry in profiles/v2.yaml of your own mappings.
# "assumed" marks what WMDA's public pages do not confirm.

paths:
  available: availableMessages
  recover: recoverMessages
  uploadAttachment: uploadAttachment
  downloadAttachment: downloadAttachment
  patients: patients
  patientList: patients/list
  patientStatus: patients/status

# The DIFF upload. All of these are assumed.
uploadPath: files/upload
uploadField: file
uploadHeader: attributes
uploadPlainCmv: ['2.0', '2.1']
uploadCordMarkers: unit

search:
  start: searches
  status: searches/{searchId}
  ofPatient: searches/patientSearches/{wmdaId}
  adult: { type: DR, results: searches/searchResults/donors }
  cbu: { type: CB, results: searches/searchResults/cbus } # CB is assumed
  completed: [Completed] # assumed
  failed: [Failed] # assumed
  pageSize: 500
  loci: { A: A, B: B, C: C, DRB1: DRB1, DQB1: DQB1 } # assumed: the words in lociToBeConsidered
  mostResults: 40000 # a search with this many is not followed by one with more mismatches
  flatHla: serology # assumed: what a flat locus such as 15 and 40 is
  # For a key of a call, a reply or a result row that WMDA spells otherwise: `cordId: cbuId`.
  names: {}

messages:
  typingRequest:
    send: extendedTypingRequestRequest
    retrieve: [extendedTypingRequestRetrieve]
    key: extendedTypingRequest
    wrapper: request
  typingResult:
    send: extendedTypingDonorResponseRequest
    sendCord: extendedTypingCbuResponseRequest
    retrieve: [extendedTypingDonorResponseRetrieve, extendedTypingCbuResponseRetrieve]
    key: typingResponse
    wrapper: response
  sampleRequest:
    send: sampleRequestRequest
    retrieve: [sampleRequestRetrieve]
    key: sampleRequest
    wrapper: request
  sampleInfo:
    send: sampleInfoRequest
    retrieve: [sampleInfoRetrieve]
    key: sampleInfo
    wrapper: message
  sampleArrival:
    send: sampleArrivalRequest
    retrieve: [sampleArrivalRetrieve]
    key: sampleArrival
    wrapper: message
  sampleResult:
    send: sampleResponseRequest
    retrieve: [sampleResponseRetrieve]
    key: sampleResponse
    wrapper: response
  idmRequest:
    send: infectiousDiseaseMarkerRequest
    retrieve: [infectiousDiseaseMarkerRequestRetrieve]
    key: infectiousDiseaseMarkerRequest
    wrapper: request
  idmResult:
    send: infectiousDiseaseMarkerDonorResultRequest
    sendCord: infectiousDiseaseMarkerCbuResultRequest
    retrieve: [infectiousDiseaseMarkerDonorResultRetrieve, infectiousDiseaseMarkerCbuResultRetrieve]
    key: infectiousDiseaseMarkerResult
    wrapper: response
    absent: [weight, height, transfusionsCount, pregnanciesCount] # they are in the donor block
  reservationRequest:
    send: reservationRequestRequest
    retrieve: [reservationRequestRetrieve]
    key: reservationRequest
    wrapper: request
  reservationResponse:
    send: reservationDonorResponseRequest
    sendCord: reservationCbuResponseRequest
    retrieve: [reservationDonorResponseRetrieve, reservationCbuResponseRetrieve]
    key: reservationResponse
    wrapper: response
  release:
    send: reservationReleaseRequest
    retrieve: [reservationReleaseRetrieve]
    key: reservationRelease
    wrapper: request
  cancellation:
    send: requestCancellationRequest
    retrieve: [requestCancellationRetrieve]
    key: requestCancellation
    wrapper: message
  rejection:
    send: requestRejectedRequest
    retrieve: [requestRejectedRetrieve]
    key: requestRejected
    wrapper: message
  reminder:
    send: resultReminderRequest
    retrieve: [resultReminderRetrieve]
    key: resultReminder
    wrapper: message
  genericRequest:
    send: genericRequestRequest
    retrieve: [genericRequestRetrieve]
    key: genericRequest
    wrapper: request
  cordReportRequest:
    send: cordBloodUnitReportRequest
    retrieve: [cordBloodUnitReportRequestRetrieve]
    key: cordBloodUnitReportRequest
    wrapper: request
  cordReport:
    send: cordBloodUnitReportResponseRequest
    retrieve: [cordBloodUnitReportResponseRetrieve]
    key: cordBloodUnitReportResponse
    wrapper: response
  documents:
    send: genericDocumentExchangeRequestRequest
    retrieve: [genericDocumentExchangeRequestRetrieve]
    key: genericDocumentExchangeRequest # assumed
    required: [patient.hla] # the whole patient block, not only the wmdaId
  patientUpdate:
    send: updateRegisteredPatient
    retrieve: [updateRegisteredPatientRetrieve]
    key: updatedPatient
  text:
    send: infoMessageRequest
    retrieve: [infoMessageRetrieve] # assumed
    key: textMessage
    wrapper: request # assumed
    types: { receivingRegistry: string }
  messageResponse:
    send: MessageResponseRequest
    retrieve: [MessageResponseRetrieve]
    key: messageResponse
    wrapper: organisationResponse
  alert:
    retrieve: [AlertRetrieve]
    key: alert
  alertUpdate:
    retrieve: [AlertUpdateRetrieve]
    key: alert
  ping:
    retrieve: [pingRetrieve] # assumed
    key: ping

# To write a field under another name: `prod1.numberOfTubes: tubes`, or for every path `'*.numberOfTubes': tubes`.
names: {}

# To write a field in another type: `receivingRegistry: string`. Every type is read.
types: {}

# Assumed to be those of version 1.
lengths:
  requestId: 19
  remark: 1000
  labelId: 19
  patient.patientId: 17
  patient.firstName: 50
  patient.lastName: 50
  patient.diagnosis.diagnosisText: 50
  transplantCentreId: 10
  donor.donorAttribute: 3
  donor.kir.kirGlStringUri: 255
  '*.organisationId': 19
  '*.name': 50
  '*.addressLine1': 50
  '*.addressLine2': 50
  '*.postalCode': 10
  '*.city': 50

receptionDays: integer # assumed: 0111100 travels as 111100
stillOfInterest: letter
requestIdInFollowUps: false
cordUnits: true
attachments: true
attachmentBlock: list # assumed
reservedStatus: RS
removedStatus: TU # assumed
cordStatusReasons: [QR, AD, CD, DS, XP] # assumed to be those of the inventory
adultSampleType: WB # assumed
patientApiHla: dna-else-serology # assumed
failedResponseType: Failed # assumed

# Assumed. Add names for positions 14 to 19, and widen markerWidth, if your partners use them.
markers: [bloodGroup, cmv, toxoplasmosis, ebv, hiv, hivP24, hbsAg, antiHbs, antiHbc, antiHcv, syphilis, alt, antiHtlv]
markerWidth: 13

# From EMDIS to Match-Connect.
# prettier-ignore
codes:
  resolution: { L: low, M: medium, H: high }
  institutionType:
    HUB: node
    DON: donorCentre
    TRA: transplantCentre
    HAR: collectionCentre
    LAB: lab
    FIN: financialInstitution
    CBB: cordBloodBank
  requestType:
    TYP: extendedTypingRequest
    BLS: sampleRequest
    IDM: infectiousDiseaseMarkerRequest
    WOR: genericRequest
    RSV: reservationRequest # assumed
    CBR: cordBloodUnitReportRequest # assumed
  resultType:
    TYP_RES: extendedTypingResponse
    SMP_ARR: sampleArrival
    SMP_RES: sampleResponse
    IDM_RES: infectiousDiseaseMarkerResult
    RSV_RES: reservationResponse
  kir: { POS: P, NEG: N }
  product: {
    EDTA: EDTA, ACD: ACD, CPD: CPD, HEPARIN: HEPARIN, CLOTTED: CLOTTED, DNA: DNA, MAT_SERUM: MAT_SERUM }
  sampleType: { AS: AS, WB: WB, RC: RC, FP: FP, ED: ED }
  informationType: {
    BMP: BMP, BMM: BMM, SCP: SCP, SCM: SCM, ABS: ABS, MUL: MUL, UBC: UBC, RPE: RPE, CMV: CMV, ROI: ROI, MED: MED,
    OTH: OTH }
  cancellationReason: {
    ATX: ATX, RMT: RMT, UMT: UMT, RCT: RCT, UCT: UCT, RPT: RPT, UPT: UPT, GCC: GCC, BCC: BCC, PDC: PDC, PAT: PAT,
    PPR: PPR, ICH: ICH, FND: FND, NDF: NDF, COR: COR, HMM: HMM, DRR: DRR, OTH: OTH, UNK: UNK }
  changeReason: { # assumed
    ATX: ATX, RMT: RMT, UMT: UMT, RCT: RCT, UCT: UCT, RPT: RPT, UPT: UPT, GCC: GCC, BCC: BCC, PDC: PDC, PAT: PAT,
    PPR: PPR, ICH: ICH, FND: FND, NDF: NDF, NPH: NPH, NML: NML, RCM: RCM, OTH: OTH, UNK: UNK }
  rejectionReason: {
    BCC: BCC, FND: FND, LAB: LAB, NSP: NSP, OLD: OLD, PDC: PDC, STP: STP, TRX: TRX, OTH: OTH, DO: DO, DD: DD,
    MR: MR, PR: PR, TX: TX, MO: MO, UC: UC, NS: NS, OT: OT, UK: UK, EX: EX, MM: MM }
  statusReason: { DO: DO, DD: DD, MR: MR, PR: PR, TX: TX, MO: MO, UC: UC, OT: OT, TQ: TQ, UK: UK }
  diagnosis: {
    AML: AML, ALL: ALL, CML: CML, OL: OL, HL: HL, MDS: MDS, NHL: NHL, PCD: PCD, OM: OM, HIS: HIS, IEA: IEA,
    IIS: IIS, IMD: IMD, IPA: IPA, SAA: SAA, OND: OND }
  diseasePhase: {
    PI: PI, PF: PF, AP: AP, BC: BC, AD: AD, SD: SD, RD: RD, NA: NA, C0: C0, C1: C1, C2: C2, C3: C3, C4: C4,
    C5: C5, C6: C6, C7: C7, C8: C8, C9: C9, N0: N0, N1: N1, N2: N2, N3: N3, N4: N4, N5: N5, N6: N6, N7: N7,
    N8: N8, N9: N9, P0: P0, P1: P1, P2: P2, P3: P3, P4: P4, P5: P5, P6: P6, P7: P7, P8: P8, P9: P9, R0: R0,
    R1: R1, R2: R2, R3: R3, R4: R4, R5: R5, R6: R6, R7: R7, R8: R8, R9: R9 }
  ethnicity: {
    AF: AF, AFNA: AFNA, AFSS: AFSS, AS: AS, ASSW: ASSW, ASSO: ASSO, ASCE: ASCE, ASSE: ASSE, ASNE: ASNE,
    ASOC: ASOC, CA: CA, CAEU: CAEU, CAER: CAER, CANA: CANA, CAAU: CAAU, HI: HI, HICA: HICA, HISA: HISA, MX: MX,
    OT: OT, UK: UK }
  sex: { M: M, F: F }
  ccr5: { DD: DD, DW: DW, WW: WW }
  collectionType: { M: M, P: P, B: B }
  lymphocyteCulture: { P: P, N: N }
  markerResult: { P: P, N: N, Q: Q }
  antibodyResult: { P: P, G: G, M: M, B: B, H: H, O: O, N: N, Q: Q }
