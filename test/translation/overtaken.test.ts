import type { InMemoryGateway } from './in-memory-gateway';
import {
  ABOUT_OURS,
  address,
  ask,
  cancel,
  confirm,
  gatewayWithPatient,
  endPosts,
  GRID,
  IDS,
  paths,
  rejection,
  reservation,
  response,
  sample,
  STOP,
  typing,
  types,
  workup,
} from './replies-setting';
import { typesOf, typing as theirTyping, written } from './requests-fixtures';
import { answer, cordUnit, donorCb, donorSide, lines } from './results-setting';

/** What is held, late or sent again, beyond the conversations of test/promises. */

const HELD = { status: 'held', code: 'WMDA_UNEXPECTED_STATUS', cause: 'HTTP 409' } as const;
const update = (drb1: string) => `PAT_UPD: P_ID = XA1, P_A1 = 1, P_B1 = 8, P_DRB11 = "${drb1}";`;
const sampleResult = (refCode: string, accepted: string) =>
  `SMP_RES: ${IDS}, REF_CODE = ${refCode}, HLA_NOM_VER = 3, DON_ACCPT = ${accepted};`;

/** Has the statement's posts held, and gives the operator's retry of the first. */
function held(gateway: InMemoryGateway, fml: string) {
  const resume = endPosts(gateway, HELD);
  expect(types(gateway.hub(fml))).toContain('WARNING');
  resume();
  const post = gateway.rehearsal.deliveries.find(({ outcome }) => outcome?.state === 'held')!;
  return () => {
    gateway.rehearsal.retry(post);
    return { ...gateway.look(), body: (post.delivery as any).body, code: post.outcome?.code };
  };
}

describe('a post that was held', () => {
  test('goes with the newest patient and address', () => {
    const gateway = gatewayWithPatient();
    const retry = held(gateway, typing('R1'));
    gateway.hub(update('15:01') + address('XAFIN1').replace('Dresden', 'Leipzig'));
    const { body } = retry();
    expect(body.patient.hla.drb1).toEqual({ dna: { field1: '15:01' } });
    expect(body.request.institutionPaying.organisation.city).toBe('Leipzig');
  });

  test("keeps a result's own values, with the newest in its block and right behind it", () => {
    const gateway = donorSide('typing');
    const old = { D_DRB11: '03:01', D_DRB12: '13:01' };
    const retry = held(gateway, answer('TYP_RES', { HLA_NOM_VER: '3', ...old }) + donorCb(old));
    gateway.hub(donorCb({ D_STATUS: 'TU' }));
    const seen = retry();
    expect(seen.body.response.hla.drb1.dna.field2).toBe('13:01');
    expect(seen.body.donor).toMatchObject({ status: 'TU', hla: { drb1: { dna: { field2: '15:01' } } } });
    expect(lines(seen)).toContain('D_DRB12: 15:01');
  });

  test('does not confirm a reservation that has ended', () => {
    const gateway = donorSide('reservation');
    const retry = held(gateway, answer('RSV_RES', { CONFIRM: 'Y' }) + donorCb({ D_STATUS: 'RS' }));
    gateway.hub(donorCb({ D_STATUS: 'DE' }));
    expect(retry()).toMatchObject({ code: 'OVERTAKEN', hub: [{ type: 'MSG_DEN', MSG_CODE: 'RSV_RES' }] });
  });

  test('does not give up a donor who has gone into work-up', () => {
    const gateway = gatewayWithPatient();
    gateway.hub(sample('R1'));
    const retry = held(gateway, sampleResult('R1', 'N'));
    gateway.hub(workup('R2'));
    expect(retry()).toMatchObject({ code: 'OVERTAKEN', hub: [{ type: 'MSG_DEN', MSG_CODE: 'SMP_RES' }] });
  });

  test("does not replace a sample's later date of arrival", () => {
    const gateway = donorSide('sample');
    const arrival = (ARRV_DATE: string) => answer('SMP_ARR', { ARRV_DATE, D_LABEL_ID: 'L1' });
    const retry = held(gateway, arrival('20270119'));
    gateway.hub(arrival('20270126'));
    expect(retry().code).toBe('OVERTAKEN');
  });

  test('about an address is followed by the newest, also for a request that has closed', () => {
    const gateway = gatewayWithPatient();
    gateway.hub(sample('R1'));
    const retry = held(gateway, address('XAFIN1').replace('Dresden', 'Leipzig'));
    gateway.hub(address('XAFIN1').replace('Dresden', 'Halle') + sampleResult('R1', 'N'));
    expect(lines(retry())).toContain('CITY: Halle');
  });

  test('keeps back neither text nor the next STP', () => {
    const gateway = gatewayWithPatient();
    confirm(gateway, ask(gateway, reservation('R1')));
    held(gateway, cancel('R1', 'RSV'));
    const seen = gateway.hub(`TXT_MSG: ${IDS}, TXT_LINE1 = Hello; ${STOP}`);
    expect(paths(seen)).toEqual(['infoMessageRequest', 'reservationReleaseRequest']);
  });
});

describe('a call to the Patient API that is held', () => {
  test('keeps back a request, but not a cancellation, and gives way to the next PAT_UPD', () => {
    const gateway = gatewayWithPatient();
    gateway.hub(typing('R1'));
    held(gateway, update('14:01'));
    expect(gateway.hub(sample('R2')).states).toEqual(['waiting AWAITING_HELD_PATIENT']);
    expect(paths(gateway.hub(cancel('R1', 'TYP')))).toEqual(['requestCancellationRequest']);
    const { posts } = gateway.hub(update('15:01'));
    expect(posts.map(({ body }) => body.patient.hla.drb1.dna.field1)).toEqual(['15:01', '15:01']);
  });
});

test('a PAT_UPD with new HLA that the gateway refuses stops requests until a good one comes', () => {
  const gateway = gatewayWithPatient();
  expect(types(gateway.hub(update('15:01').replace(';', ', P_WEIGHT = heavy;')))).toEqual(['MSG_DEN']);
  expect(gateway.hub(typing('R1')).states).toEqual(['refused PATIENT_REJECTED']);
  expect(gateway.hub(update('15:01') + typing('R1')).posts[0]!.body.patient.hla.drb1.dna.field1).toBe('15:01');
});

describe('the reservation', () => {
  test('stays while another accepted sample wants the donor, and ends with that one', () => {
    const gateway = gatewayWithPatient();
    gateway.hub(sample('R1') + sample('R2'));
    gateway.hub(sampleResult('R1', 'Y') + sampleResult('R2', 'Y'));
    expect(written(gateway.hub(cancel('R1', 'BLS')), 'WARNING').REMARK).toContain('stays reserved');
    expect(paths(gateway.hub(cancel('R2', 'BLS')))).toEqual(['reservationReleaseRequest']);
  });

  test('is released at once if its confirmation has crossed STP', () => {
    const gateway = gatewayWithPatient();
    const id = ask(gateway, reservation('R1'));
    gateway.hub(STOP);
    const seen = confirm(gateway, id);
    expect([paths(seen), types(seen)]).toEqual([['reservationReleaseRequest'], ['RSV_RES', 'DONOR_CB', 'WARNING']]);
  });

  test('is not released by STP once it has expired', () => {
    const gateway = gatewayWithPatient();
    confirm(gateway, ask(gateway, reservation('R1')));
    gateway.rehearsal.now = new Date('2027-04-02T00:00:00Z');
    expect(paths(gateway.hub(STOP))).toEqual([]);
  });
});

test('a request that was cancelled in doubt is also cancelled under the id that an answer shows', () => {
  const gateway = gatewayWithPatient();
  const resume = endPosts(gateway, { inDoubt: true });
  gateway.hub(typing('R1'));
  resume();
  gateway.hub(cancel('R1', 'TYP'));
  const { posts } = gateway.partner('rejection', rejection('first', ABOUT_OURS));
  expect(posts).toMatchObject([
    { path: 'requestCancellationRequest', body: { message: { referenceMessageId: 'first' } } },
  ]);
});

test('a change that the partner has denied goes again', () => {
  const gateway = donorSide('typing');
  const id = ask(gateway, donorCb({ D_STATUS: 'TU' }));
  gateway.partner('messageResponse', response(id, 'deny'));
  expect(lines(gateway.hub(donorCb({ D_STATUS: 'TU' })))).toContain('D_STATUS: TU');
});

test("a cord unit's new status in CBU_DIFF reaches a partner that has asked for it", () => {
  const gateway = donorSide('typing', { known: cordUnit(), cord: true });
  expect(lines(gateway.hub('CBU_DIFF: CB_ID = XAC1, DON_POOL = 9991, CB_STATUS = DE;'))).toContain('D_STATUS: DE');
});

describe("a partner's patient", () => {
  test('who turns out to have two P_IDs is passed on, and shown to an operator once', () => {
    const gateway = gatewayWithPatient();
    gateway.emdis('PAT_UPD: P_ID = XB900, P_A1 = 1, P_B1 = 8, P_DR1 = 3;');
    gateway.partner('typingRequest', theirTyping());
    const ask = (requestId: string) =>
      gateway.partner('typingRequest', theirTyping({ requestId }, { emdisPatientId: 'XB900' }));
    const seen = ask('Q2');
    expect([seen.states, seen.acknowledged]).toEqual([['held PATIENT_IDS_IN_CONFLICT'], ['in-2']]);
    expect(written(seen, 'TYP_REQ').P_ID).toBe('XBP7');
    expect(ask('Q3').states).toEqual(['done']);
  });

  test('who was stopped on EMDIS after a request was made is not activated by it', () => {
    const gateway = gatewayWithPatient();
    gateway.partner('typingRequest', theirTyping());
    gateway.emdis('PAT_STAT: P_ID = XBP7, P_NEW_STAT = STP;');
    const seen = gateway.partner('typingRequest', theirTyping({ requestId: 'Q2' }), {
      deliveredAtUtc: '2027-01-11T09:00:00Z',
    });
    expect([seen.states, typesOf(seen)]).toEqual([['refused OVERTAKEN'], []]);
  });
});

describe("a partner's block for one patient", () => {
  const WRITTEN = [
    { type: 'RSV_RES', P_ID: 'XA2' },
    { type: 'DONOR_CB', P_ID: 'XA2', D_STATUS: 'RS', D_DRB11: '04:02' },
    { type: 'DONOR_CB', P_ID: 'XA1', D_STATUS: 'OP', D_DRB11: '04:02' },
  ];

  function reservedForTheFirst() {
    const gateway = gatewayWithPatient();
    confirm(gateway, ask(gateway, reservation('R1')));
    gateway.hub('PAT_UPD: P_ID = XA2, P_A1 = 2, P_B1 = 7, P_DR1 = 4;');
    const { id, body } = gateway.hub(reservation('R2').replace('XA1', 'XA2')).posts[0]!;
    const { wmdaId } = body.patient;
    const hla = {
      a: { dna: { field1: '02:01' } },
      b: { dna: { field1: '07:02' } },
      drb1: { dna: { field1: '04:02' } },
    };
    const donor = { grid: GRID, dateOfBirth: '1990-12-31', sex: 'F', hla, donorRegistryIon: 9992 };
    const confirmTheSecond = () =>
      gateway.partner('reservationResponse', {
        response: { referenceMessageId: id, confirmed: true, expirationDate: '2027-04-01T00:00:00Z' },
        patient: { wmdaId },
        donor: { ...donor, status: 'RS', reservedPatientWmdaId: wmdaId },
      }).hub;
    return { gateway, confirmTheSecond };
  }

  test('is also written for another who had the donor reserved', () => {
    const { confirmTheSecond } = reservedForTheFirst();
    expect(confirmTheSecond()).toMatchObject(WRITTEN);
    expect(confirmTheSecond()).toMatchObject(WRITTEN.slice(0, 2));
  });

  test('is written again for the other if the hub has denied it, and the partner is denied nothing', () => {
    const { gateway, confirmTheSecond } = reservedForTheFirst();
    confirmTheSecond();
    const denial = gateway.hub('MSG_DEN: MSG_CODE = DONOR_CB, P_ID = XA1, ORG_DEN = XA, REMARK = Locked;');
    expect([denial.states, denial.posts]).toEqual([['held COMPANION_DENIED'], []]);
    expect(confirmTheSecond()).toMatchObject(WRITTEN);
  });
});
