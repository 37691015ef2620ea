import type { Desk } from './desk';
import {
  ABOUT_OURS,
  address,
  ask,
  cancel,
  confirm,
  deskWithPatient,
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

const HELD = { fate: 'held', code: 'WMDA_UNEXPECTED_STATUS', cause: 'HTTP 409' } as const;
const update = (drb1: string) => `PAT_UPD: P_ID = XA1, P_A1 = 1, P_B1 = 8, P_DRB11 = "${drb1}";`;
const sampleResult = (refCode: string, accepted: string) =>
  `SMP_RES: ${IDS}, REF_CODE = ${refCode}, HLA_NOM_VER = 3, DON_ACCPT = ${accepted};`;

/** Has the statement's posts held, and gives the operator's retry of the first. */
function held(desk: Desk, fml: string) {
  const resume = endPosts(desk, HELD);
  expect(types(desk.hub(fml))).toContain('WARNING');
  resume();
  const post = desk.rehearsal.deliveries.find(({ outcome }) => outcome?.state === 'held')!;
  return () => {
    desk.rehearsal.retry(post);
    return { ...desk.look(), body: (post.delivery as any).body, code: post.outcome?.code };
  };
}

describe('a post that was held', () => {
  test('goes with the newest patient and address', () => {
    const desk = deskWithPatient();
    const retry = held(desk, typing('R1'));
    desk.hub(update('15:01') + address('XAFIN1').replace('Dresden', 'Leipzig'));
    const { body } = retry();
    expect(body.patient.hla.drb1).toEqual({ dna: { field1: '15:01' } });
    expect(body.request.institutionPaying.organisation.city).toBe('Leipzig');
  });

  test("keeps a result's own values, with the newest in its block and right behind it", () => {
    const desk = donorSide('typing');
    const old = { D_DRB11: '03:01', D_DRB12: '13:01' };
    const retry = held(desk, answer('TYP_RES', { HLA_NOM_VER: '3', ...old }) + donorCb(old));
    desk.hub(donorCb({ D_STATUS: 'TU' }));
    const seen = retry();
    expect(seen.body.response.hla.drb1.dna.field2).toBe('13:01');
    expect(seen.body.donor).toMatchObject({ status: 'TU', hla: { drb1: { dna: { field2: '15:01' } } } });
    expect(lines(seen)).toContain('D_DRB12: 15:01');
  });

  test('does not confirm a reservation that has ended', () => {
    const desk = donorSide('reservation');
    const retry = held(desk, answer('RSV_RES', { CONFIRM: 'Y' }) + donorCb({ D_STATUS: 'RS' }));
    desk.hub(donorCb({ D_STATUS: 'DE' }));
    expect(retry()).toMatchObject({ code: 'OVERTAKEN', hub: [{ type: 'MSG_DEN', MSG_CODE: 'RSV_RES' }] });
  });

  test('does not give up a donor who has gone into work-up', () => {
    const desk = deskWithPatient();
    desk.hub(sample('R1'));
    const retry = held(desk, sampleResult('R1', 'N'));
    desk.hub(workup('R2'));
    expect(retry()).toMatchObject({ code: 'OVERTAKEN', hub: [{ type: 'MSG_DEN', MSG_CODE: 'SMP_RES' }] });
  });

  test("does not replace a sample's later date of arrival", () => {
    const desk = donorSide('sample');
    const arrival = (ARRV_DATE: string) => answer('SMP_ARR', { ARRV_DATE, D_LABEL_ID: 'L1' });
    const retry = held(desk, arrival('20270119'));
    desk.hub(arrival('20270126'));
    expect(retry().code).toBe('OVERTAKEN');
  });

  test('about an address is followed by the newest, also for a request that has closed', () => {
    const desk = deskWithPatient();
    desk.hub(sample('R1'));
    const retry = held(desk, address('XAFIN1').replace('Dresden', 'Leipzig'));
    desk.hub(address('XAFIN1').replace('Dresden', 'Halle') + sampleResult('R1', 'N'));
    expect(lines(retry())).toContain('CITY: Halle');
  });

  test('keeps back neither text nor the next STP', () => {
    const desk = deskWithPatient();
    confirm(desk, ask(desk, reservation('R1')));
    held(desk, cancel('R1', 'RSV'));
    const seen = desk.hub(`TXT_MSG: ${IDS}, TXT_LINE1 = Hello; ${STOP}`);
    expect(paths(seen)).toEqual(['infoMessageRequest', 'reservationReleaseRequest']);
  });
});

describe('a call to the Patient API that is held', () => {
  test('keeps back a request, but not a cancellation, and gives way to the next PAT_UPD', () => {
    const desk = deskWithPatient();
    desk.hub(typing('R1'));
    held(desk, update('14:01'));
    expect(desk.hub(sample('R2')).states).toEqual(['waiting AWAITING_HELD_PATIENT']);
    expect(paths(desk.hub(cancel('R1', 'TYP')))).toEqual(['requestCancellationRequest']);
    const { posts } = desk.hub(update('15:01'));
    expect(posts.map(({ body }) => body.patient.hla.drb1.dna.field1)).toEqual(['15:01', '15:01']);
  });
});

test('a PAT_UPD with new HLA that the gateway refuses stops requests until a good one comes', () => {
  const desk = deskWithPatient();
  expect(types(desk.hub(update('15:01').replace(';', ', P_WEIGHT = heavy;')))).toEqual(['MSG_DEN']);
  expect(desk.hub(typing('R1')).states).toEqual(['refused PATIENT_REJECTED']);
  expect(desk.hub(update('15:01') + typing('R1')).posts[0]!.body.patient.hla.drb1.dna.field1).toBe('15:01');
});

describe('the reservation', () => {
  test('stays while another accepted sample wants the donor, and ends with that one', () => {
    const desk = deskWithPatient();
    desk.hub(sample('R1') + sample('R2'));
    desk.hub(sampleResult('R1', 'Y') + sampleResult('R2', 'Y'));
    expect(written(desk.hub(cancel('R1', 'BLS')), 'WARNING').REMARK).toContain('stays reserved');
    expect(paths(desk.hub(cancel('R2', 'BLS')))).toEqual(['reservationReleaseRequest']);
  });

  test('is released at once if its confirmation has crossed STP', () => {
    const desk = deskWithPatient();
    const id = ask(desk, reservation('R1'));
    desk.hub(STOP);
    const seen = confirm(desk, id);
    expect([paths(seen), types(seen)]).toEqual([['reservationReleaseRequest'], ['RSV_RES', 'DONOR_CB', 'WARNING']]);
  });

  test('is not released by STP once it has expired', () => {
    const desk = deskWithPatient();
    confirm(desk, ask(desk, reservation('R1')));
    desk.rehearsal.now = new Date('2027-04-02T00:00:00Z');
    expect(paths(desk.hub(STOP))).toEqual([]);
  });
});

test('a request that was cancelled in doubt is also cancelled under the id that an answer shows', () => {
  const desk = deskWithPatient();
  const resume = endPosts(desk, { inDoubt: true });
  desk.hub(typing('R1'));
  resume();
  desk.hub(cancel('R1', 'TYP'));
  const { posts } = desk.partner('rejection', rejection('first', ABOUT_OURS));
  expect(posts).toMatchObject([
    { path: 'requestCancellationRequest', body: { message: { referenceMessageId: 'first' } } },
  ]);
});

test('a change that the partner has denied goes again', () => {
  const desk = donorSide('typing');
  const id = ask(desk, donorCb({ D_STATUS: 'TU' }));
  desk.partner('messageResponse', response(id, 'deny'));
  expect(lines(desk.hub(donorCb({ D_STATUS: 'TU' })))).toContain('D_STATUS: TU');
});

test("a cord unit's new status in CBU_DIFF reaches a partner that has asked for it", () => {
  const desk = donorSide('typing', { known: cordUnit(), cord: true });
  expect(lines(desk.hub('CBU_DIFF: CB_ID = XAC1, DON_POOL = 9991, CB_STATUS = DE;'))).toContain('D_STATUS: DE');
});

describe("a partner's patient", () => {
  test('who turns out to have two P_IDs is passed on, and shown to an operator once', () => {
    const desk = deskWithPatient();
    desk.emdis('PAT_UPD: P_ID = XB900, P_A1 = 1, P_B1 = 8, P_DR1 = 3;');
    desk.partner('typingRequest', theirTyping());
    const ask = (requestId: string) =>
      desk.partner('typingRequest', theirTyping({ requestId }, { emdisPatientId: 'XB900' }));
    const seen = ask('Q2');
    expect([seen.states, seen.acknowledged]).toEqual([['held PATIENT_IDS_IN_CONFLICT'], ['in-2']]);
    expect(written(seen, 'TYP_REQ').P_ID).toBe('XBP7');
    expect(ask('Q3').states).toEqual(['done']);
  });

  test('who was stopped on EMDIS after a request was made is not activated by it', () => {
    const desk = deskWithPatient();
    desk.partner('typingRequest', theirTyping());
    desk.emdis('PAT_STAT: P_ID = XBP7, P_NEW_STAT = STP;');
    const seen = desk.partner('typingRequest', theirTyping({ requestId: 'Q2' }), {
      deliveredAtUtc: '2027-01-11T09:00:00Z',
    });
    expect([seen.states, typesOf(seen)]).toEqual([['refused OVERTAKEN'], []]);
  });
});

test("a partner's block for one patient is also written for another who had the donor reserved", () => {
  const desk = deskWithPatient();
  confirm(desk, ask(desk, reservation('R1')));
  desk.hub('PAT_UPD: P_ID = XA2, P_A1 = 2, P_B1 = 7, P_DR1 = 4;');
  const { id, body } = desk.hub(reservation('R2').replace('XA1', 'XA2')).posts[0]!;
  const { wmdaId } = body.patient;
  const hla = { a: { dna: { field1: '02:01' } }, b: { dna: { field1: '07:02' } }, drb1: { dna: { field1: '04:02' } } };
  const donor = { grid: GRID, dateOfBirth: '1990-12-31', sex: 'F', hla, donorRegistryIon: 9992 };
  const { hub } = desk.partner('reservationResponse', {
    response: { referenceMessageId: id, confirmed: true, expirationDate: '2027-04-01T00:00:00Z' },
    patient: { wmdaId },
    donor: { ...donor, status: 'RS', reservedPatientWmdaId: wmdaId },
  });
  expect(hub).toMatchObject([
    { type: 'RSV_RES', P_ID: 'XA2' },
    { type: 'DONOR_CB', P_ID: 'XA2', D_STATUS: 'RS', D_DRB11: '04:02' },
    { type: 'DONOR_CB', P_ID: 'XA1', D_STATUS: 'OP', D_DRB11: '04:02' },
  ]);
});
