import {
  answer,
  CITED,
  donorCb,
  donorSide,
  OUR_BLOCK,
  OUR_IDS,
  paths,
  patientSide,
  THEIR_IDS,
} from './results-setting';

test.each([
  ['typing', 'TYP', 'extendedTypingRequest', 'MR'],
  ['sample', 'BLS', 'sampleRequest', 'UC'],
  ['idm', 'IDM', 'infectiousDiseaseMarkerRequest', 'EX'],
] as const)("the donor side's NO_RES for %s goes both ways", (kind, REQ_TYPE, requestType, reason) => {
  const seen = donorSide(kind).hub(answer('NO_RES', { REQ_TYPE, REASON: reason }));
  expect(paths(seen)).toEqual(['requestRejectedRequest']);
  expect(seen.posts[0]!.body.message).toEqual({ ...CITED, requestType, reason });
  expect(patientSide(kind).reply('rejection', { requestType, reason }).hub).toEqual([
    { type: 'NO_RES', ...THEIR_IDS, REF_CODE: 'R1', REQ_TYPE, REASON: reason },
  ]);
});

test.each([
  ['LAB', 'LAB', undefined, undefined],
  ['ZZ', 'OTH', 'REASON: ZZ', 'reason: ZZ'],
])("the patient side's reason %s for a sample is %s, both ways", (given, reason, remark, REMARK) => {
  const { gateway, referenceMessageId } = patientSide('sample');
  const { message } = gateway.hub(answer('NO_RES', { REQ_TYPE: 'BLS', REASON: given }, THEIR_IDS)).posts[0]!.body;
  expect(message).toEqual({ referenceMessageId, requestType: 'sampleRequest', reason, remark });
  const seen = donorSide('sample').partner('rejection', {
    message: { ...CITED, requestType: 'sampleRequest', reason: given },
  });
  expect(seen.hub).toEqual([{ type: 'NO_RES', ...OUR_IDS, REF_CODE: 'R1', REQ_TYPE: 'BLS', REASON: reason, REMARK }]);
});

test.each(['TQ', 'XYZ'])("the donor side's reason %s is OT, with the code in the remark", (code) => {
  const { message } = donorSide('typing').hub(answer('NO_RES', { REQ_TYPE: 'TYP', REASON: code })).posts[0]!.body;
  expect(message).toMatchObject({ reason: 'OT', remark: `REASON: ${code}` });
  const [written] = patientSide('typing').reply('rejection', {
    requestType: 'extendedTypingRequest',
    reason: code,
  }).hub;
  expect(written).toMatchObject({ REASON: 'OT', REMARK: `reason: ${code}` });
});

test.each([
  ['its DONOR_CB', donorCb({ D_STATUS: 'TU' }), 'TU'],
  ['the stored donor', '', 'AV'],
])('NO_RES for a reservation is a no with %s', (_, update, status) => {
  const gateway = donorSide('reservation');
  const seen = gateway.hub(answer('NO_RES', { REQ_TYPE: 'RSV', REASON: 'MR', REMARK: 'Sorry' }) + update);
  expect([...seen.posts, ...gateway.expire().posts].map(({ path, body }) => [path, body.response, body.donor])).toEqual(
    [
      [
        'reservationDonorResponseRequest',
        { ...CITED, confirmed: false, remark: 'Sorry; REASON: MR' },
        { ...OUR_BLOCK, status },
      ],
    ],
  );
});
