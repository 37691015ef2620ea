import { Desk } from './desk';
import {
  ask,
  cancel,
  deskWithPatient,
  FROM_XC,
  paths,
  rejection,
  response,
  states,
  STOP,
  theirCancellation,
  theirTyping,
  typing,
} from './replies-setting';

test("a partner cannot answer or deny another's request", () => {
  const desk = deskWithPatient();
  const id = ask(desk, typing('R1'));
  expect(desk.partner('rejection', rejection(id), FROM_XC)).toMatchObject({
    states: ['refused REQUEST_UNKNOWN'],
    hub: [],
  });
  expect(desk.partner('messageResponse', response(id, 'deny'), FROM_XC)).toMatchObject({
    states: ['held MESSAGE_UNKNOWN'],
    hub: [],
  });
  expect(paths(desk.hub(STOP))).toEqual(['requestCancellationRequest']);
});

test.each([
  ['open', {}],
  ['waiting', { local: { donorIdFromGrid: undefined } }],
])("a partner cannot cancel another's %s request", (_, choices) => {
  const desk = new Desk(choices);
  const [before] = desk.partner('typingRequest', theirTyping()).states;
  expect(desk.partner('cancellation', theirCancellation('in-1'), FROM_XC).hub).toEqual([]);
  expect(states(desk)).toEqual([before, 'refused REQUEST_UNKNOWN']);
});

test("STP and REQ_CAN for one partner leave another's request", () => {
  const desk = deskWithPatient();
  desk.hub(typing('R1'));
  expect(desk.hub(STOP + cancel('R1', 'TYP'), 'XC')).toMatchObject({
    states: ['done', 'refused REQUEST_UNKNOWN'],
    posts: [],
  });
});

test("a partner cannot overwrite another's patient or address", () => {
  const desk = new Desk();
  desk.partner('typingRequest', theirTyping());
  const request = theirTyping();
  const { hub } = desk.partner(
    'typingRequest',
    { ...request, patient: { ...request.patient, emdisPatientId: 'XBP77' } },
    FROM_XC,
  );
  expect(hub.find(({ type }) => type === 'NEW_ADD')!.INST_ID).toMatch(/^XC/);
  expect(hub.find(({ type }) => type === 'PAT_UPD')!.P_ID).toMatch(/^XC/);
});
