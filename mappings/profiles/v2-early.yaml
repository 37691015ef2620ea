# The first edition of version 2.
extends: v2

messages:
  text:
    send: textMessageRequest
    retrieve: [textMessageRetrieve]
    wrapper: ''
  documents:
    wrapper: request
    required: []
    names:
      referenceMessageId: referenceMessage

names:
  patient.patientId: connectPatientId
  donor.cordId: cbuId
  donor.reservedPatientId: reservedPatientConnectId
