import { InMemoryGateway } from './in-memory-gateway';
import { causeOf, HLA, OUR_GRID, PAIR, readyGateway, textOf, TYP_REQ, typesOf, typing } from './requests-fixtures';

describe("after the hub's request R1", () => {
  let gateway: InMemoryGateway;
  let id: string | undefined;
  beforeEach(() => {
    gateway = readyGateway();
    id = gateway.hub(TYP_REQ.replace(';', ', ACK_ID = A1;')).posts[0]!.id;
  });

  test.each([
    ['ACK_ID = A1', ['WARNING']],
    ['REQ_DATE = 20270113', ['WARNING']],
    ['ACK_ID = A2', ['WARNING', 'MSG_ACK']],
    ['URGENT = Y', ['MSG_DEN']],
  ])('the same with %s is not sent, and earns %j', (field, replies) => {
    const seen = gateway.hub(TYP_REQ.replace(';', `, ${field};`));
    expect([seen.posts, typesOf(seen)]).toEqual([[], replies]);
  });

  test('R1 is free for another patient and for another partner', () => {
    expect(gateway.hub(`PAT_UPD: P_ID = XA2, ${HLA}; ${TYP_REQ.replace('XA1', 'XA2')}`).posts).toHaveLength(1);
    expect(gateway.hub(TYP_REQ.replace('XB4711', 'XC1'), 'XC').posts).toMatchObject([
      { body: { receivingRegistry: 9993 } },
    ]);
  });

  test('R1 is free again once it is denied', () => {
    gateway.partner('messageResponse', { organisationResponse: { referenceMessageId: id, responseType: 'deny' } });
    expect(gateway.hub(TYP_REQ).posts).toMatchObject([{ body: { request: { requestId: 'R1' } } }]);
  });

  test.each([`RES_REM: ${PAIR}, REF_CODE = R1, RES_TYPE = TYP_RES;`, `TXT_MSG: ${PAIR}, TXT_LINE1 = Hello;`])(
    '%s is no duplicate of itself',
    (fml) => expect(gateway.hub(fml + fml).posts).toHaveLength(2),
  );
});

describe("after a partner's request in-1", () => {
  let gateway: InMemoryGateway;
  const cancel = (referenceMessageId: string) =>
    gateway.partner('cancellation', {
      message: { referenceMessageId, requestType: 'extendedTypingRequest', reason: 'PDC' },
      patient: { wmdaId: 777 },
      donor: { donorType: 'adult', donorId: OUR_GRID },
    });
  beforeEach(() => {
    gateway = new InMemoryGateway();
    gateway.partner('typingRequest', typing());
  });

  test.each(['in-1', 'in-2'])('an equal one is denied, and a follow-up under %s reaches the hub', (id) => {
    const seen = gateway.partner('typingRequest', typing());
    expect([causeOf(seen), seen.hub, seen.acknowledged]).toEqual(['Duplicate of the open request in-1', [], []]);
    expect(cancel(id).hub).toMatchObject([{ type: 'REQ_CAN', REF_CODE: 'Q1' }]);
  });

  test('an equal one still brings news of its patient', () => {
    const seen = gateway.partner('typingRequest', typing({}, { idm: { cmvStatus: 'G' } }));
    expect(causeOf(seen)).toBe('Duplicate of the open request in-1');
    expect(seen.hub).toMatchObject([{ type: 'PAT_UPD', P_ID: 'XBP7', P_CMV: 'P' }, { type: 'TXT_MSG' }]);
    expect(textOf(seen)).toBe('More about PAT_UPD: patient.idm.cmvStatus: G');
  });

  test.each([
    ['requestId', typing({ requestId: 'Q2' }), 9992],
    ['locus', typing({ resolutionRequired: { b: 'high' } }), 9992],
    ['patient', typing({}, { wmdaId: 778, patientId: '9992P8' }), 9992],
    ['partner', typing(), 9993],
  ])('one with another %s is no duplicate', (_, request, sendingRegistry) => {
    expect(typesOf(gateway.partner('typingRequest', request, { sendingRegistry }))).toContain('TYP_REQ');
  });

  test('an equal one is new once the first is closed', () => {
    cancel('in-1');
    expect(gateway.partner('typingRequest', typing()).hub[0]!.REF_CODE).toMatch(/^MC/);
  });
});
