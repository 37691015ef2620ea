import { InMemoryGateway } from './in-memory-gateway';
import {
  ask,
  cancel,
  gatewayWithPatient,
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
  const gateway = gatewayWithPatient();
  const id = ask(gateway, typing('R1'));
  expect(gateway.partner('rejection', rejection(id), FROM_XC)).toMatchObject({
    states: ['refused REQUEST_UNKNOWN'],
    hub: [],
  });
  expect(gateway.partner('messageResponse', response(id, 'deny'), FROM_XC)).toMatchObject({
    states: ['held MESSAGE_UNKNOWN'],
    hub: [],
  });
  expect(paths(gateway.hub(STOP))).toEqual(['requestCancellationRequest']);
});

test.each([
  ['open', {}],
  ['waiting', { local: { donorIdFromGrid: undefined } }],
])("a partner cannot cancel another's %s request", (_, choices) => {
  const gateway = new InMemoryGateway(choices);
  const [before] = gateway.partner('typingRequest', theirTyping()).states;
  expect(gateway.partner('cancellation', theirCancellation('in-1'), FROM_XC).hub).toEqual([]);
  expect(states(gateway)).toEqual([before, 'refused REQUEST_UNKNOWN']);
});

test("STP and REQ_CAN for one partner leave another's request", () => {
  const gateway = gatewayWithPatient();
  gateway.hub(typing('R1'));
  expect(gateway.hub(STOP + cancel('R1', 'TYP'), 'XC')).toMatchObject({
    states: ['done', 'refused REQUEST_UNKNOWN'],
    posts: [],
  });
});

test("a partner cannot overwrite another's patient or address", () => {
  const gateway = new InMemoryGateway();
  gateway.partner('typingRequest', theirTyping());
  const request = theirTyping();
  const { hub } = gateway.partner(
    'typingRequest',
    { ...request, patient: { ...request.patient, emdisPatientId: 'XBP77' } },
    FROM_XC,
  );
  expect(hub.find(({ type }) => type === 'NEW_ADD')!.INST_ID).toMatch(/^XC/);
  expect(hub.find(({ type }) => type === 'PAT_UPD')!.P_ID).toMatch(/^XC/);
});
