import type { InMemoryGateway } from './in-memory-gateway';
import { endPosts } from './replies-setting';
import { answer, cordCb, cordUnit, donorSide, fml, lines, paths, patientSide } from './results-setting';
import { HLA, OUR_CORD_BLOCK, OUR_CORD_IDS, THEIR_CORD_BLOCK, THEIR_CORD_IDS } from './results-setting';

/** Cord units, when a message is held, denied or sent again. */

const HELD = { status: 'held', code: 'WMDA_UNEXPECTED_STATUS', cause: 'HTTP 409' } as const;
const diff = (more: Record<string, string>) => fml('CBU_DIFF', { CB_ID: 'XAC1', DON_POOL: '9991', ...more });
const ours = (type: string, more: Record<string, string>) => answer(type, more, OUR_CORD_IDS);
const theirs = (type: string, more: Record<string, string>) => answer(type, more, THEIR_CORD_IDS);
const asked = (kind: Parameters<typeof donorSide>[0]) => donorSide(kind, { cord: true, known: cordUnit() });
const TYPED = ours('TYP_RES', { D_DNA_A1: '01:01', D_DNA_A2: '02:01', CB_CT_SMPL_TYPE: 'AS' });
const RESERVED = { ...THEIR_CORD_BLOCK, status: 'RS', reservedPatientWmdaId: 123456 };

const deny = (gateway: InMemoryGateway, referenceMessageId?: string) =>
  gateway.partner('messageResponse', { organisationResponse: { referenceMessageId, responseType: 'deny' } });

/** Has the first post of these statements held, and gives the operator's retry. */
function held(gateway: InMemoryGateway, statements: string) {
  const { rehearsal } = gateway;
  const usual = rehearsal.receiver;
  rehearsal.receiver = (delivery) => {
    if (delivery.queue !== 'wmda') return usual(delivery);
    rehearsal.receiver = usual;
    return HELD;
  };
  const seen = gateway.hub(statements);
  const post = rehearsal.deliveries.find(({ outcome }) => outcome?.state === 'held')!;
  const retry = () => {
    rehearsal.retry(post);
    return { ...gateway.look(), body: (post.delivery as any).body, code: post.outcome?.code };
  };
  return { seen, retry };
}

describe("the hub's cord unit", () => {
  test.each<Record<string, string>>([{ CB_ID: 'XAC2' }, { D_TYPE: 'D' }])(
    'never takes its block from a DONOR_CB with %j',
    (slip) => {
      const gateway = asked('typing');
      expect(gateway.hub(TYPED + cordCb({ ...slip, D_STATUS: 'RS', D_DRB12: '04:04' })).posts).toEqual([]);
      expect(gateway.expire().posts[0]!.body.donor).toEqual(OUR_CORD_BLOCK);
    },
  );

  test('has a status that was denied told again', () => {
    const gateway = asked('cordReport');
    const resume = endPosts(gateway, { status: 'rejected', code: 'WMDA_REJECTED', cause: 'HTTP 400' });
    gateway.hub(diff({ CB_STATUS: 'TU' }));
    resume();
    expect(lines(gateway.hub(diff({ CB_STATUS: 'TU' })))).toContain('D_STATUS: TU');
    expect(gateway.hub(diff({ CB_STATUS: 'TU' })).posts).toEqual([]);
  });

  test('has a screening result that was denied told again, and one that was held followed by the newest', () => {
    const gateway = asked('cordReport');
    const resume = endPosts(gateway, { status: 'rejected', code: 'WMDA_REJECTED', cause: 'HTTP 400' });
    gateway.hub(diff({ CB_MAT_HBS_AG: 'P' }));
    resume();
    expect(lines(gateway.hub(diff({ CB_MAT_HBS_AG: 'P' })))).toContain('CB_MAT_HBS_AG: P');
    expect(gateway.hub(diff({ CB_MAT_HBS_AG: 'P' })).posts).toEqual([]);

    const { retry } = held(gateway, diff({ CB_BACT_CULT: 'N' }));
    gateway.hub(diff({ CB_BACT_CULT: 'P' }));
    expect(lines(retry())).toContain('CB_BACT_CULT: P');
  });

  test('is told as TU although the answer that declines its reservation is held', () => {
    const declined = ours('RSV_RES', { CONFIRM: 'N' }) + cordCb({ D_STATUS: 'TU' });
    expect(lines(held(asked('reservation'), declined).seen)).toContain('D_STATUS: TU');
  });

  test('is not called OP while the answer that reserves it waits', () => {
    const gateway = asked('reservation');
    const statements = ours('RSV_RES', { CONFIRM: 'Y', EXPI_DATE: '20270301' }) + diff({ CB_STATUS: 'RS' });
    expect(gateway.hub(statements).posts).toEqual([]);
    expect(gateway.expire().posts[0]!.body.donor).toMatchObject({ status: 'RS', reservedPatientWmdaId: 777 });
  });

  test('is not called OP under a later request either, while the answer that reserves it waits', () => {
    const gateway = asked('reservation');
    const later = gateway.partner('cordReportRequest', {
      request: { requestId: 'R2' },
      patient: { wmdaId: 777, patientId: '99927', emdisPatientId: 'XB7', hla: HLA },
      donor: { donorType: 'cbu', donorId: 'XAC1' },
    });
    expect(later.states).toEqual(['done']);
    const statements = ours('RSV_RES', { CONFIRM: 'Y', EXPI_DATE: '20270301' }) + diff({ CB_STATUS: 'RS' });
    expect(gateway.hub(statements).posts).toEqual([]);
  });

  test('goes with its newest expiry when a held notice is tried again', () => {
    const gateway = asked('cordReport');
    const notice = (EXPI_DATE: string) => answer('RSV_NOT', { EXPI_DATE }, { P_ID: 'XB7', CB_ID: 'XAC1' });
    const { retry } = held(gateway, notice('20270401'));
    gateway.hub(notice('20270501'));
    expect(retry().body.response.expirationDate).toMatch(/^2027-05-01/);
  });

  test('is told as TU although its result is held', () => {
    const { seen } = held(asked('typing'), TYPED + cordCb({ D_STATUS: 'TU' }));
    expect(paths(seen)[0]).toBe('extendedTypingCbuResponseRequest');
    expect(lines(seen)).toContain('D_STATUS: TU');
    const gateway = asked('typing');
    held(gateway, TYPED + cordCb());
    expect(lines(gateway.hub(diff({ CB_STATUS: 'TU' })))).toContain('D_STATUS: TU');
  });

  test('is not confirmed after an outage in which it has gone to another patient', () => {
    const gateway = asked('reservation');
    endPosts(gateway);
    gateway.hub(ours('RSV_RES', { CONFIRM: 'Y', EXPI_DATE: '20270301' }) + cordCb({ D_STATUS: 'RS' }));
    const seen = gateway.hub(diff({ CB_STATUS: 'AV' }) + diff({ CB_STATUS: 'RS', P_ID: 'XB8' }));
    expect(seen.hub).toMatchObject([{ type: 'MSG_DEN', MSG_CODE: 'RSV_RES' }]);
    expect(lines(seen).findLast((line) => line.startsWith('D_STATUS'))).toBe('D_STATUS: OP');
  });

  test('is told as OP once RSV_NOT has reserved it on EMDIS for another patient', () => {
    const gateway = asked('typing');
    gateway.emdis('CBR_REQ: P_ID = XB8, CB_ID = XAC1, REF_CODE = E1;');
    const seen = gateway.hub('RSV_NOT: P_ID = XB8, CB_ID = XAC1, REF_CODE = E1, EXPI_DATE = 20270301;');
    expect(seen.emdis).toHaveLength(1);
    expect(lines(seen)).toContain('D_STATUS: OP');
  });

  test('is told as TU although the partner denies its result', () => {
    const gateway = asked('typing');
    const [post] = gateway.hub(TYPED + cordCb({ D_STATUS: 'TU' })).posts;
    expect(lines(deny(gateway, post!.id))).toContain('D_STATUS: TU');
  });
});

describe("a partner's cord unit", () => {
  const sampleResult = (DON_ACCPT: string) => theirs('SMP_RES', { HLA_NOM_VER: '3', DON_ACCPT });

  /** As if its file had lain in the spool for two hours. */
  const earlier = (request: any) => {
    const { version } = request.detail;
    return { ...request, detail: { ...request.detail, version: { ...version, at: version.at - 7_200_000 } } };
  };

  function report(gateway: InMemoryGateway, referenceMessageId?: string, meta = {}) {
    const response = { referenceMessageId, confirmed: true };
    const seen = gateway.partner('cordReport', { response, patient: { wmdaId: 123456 }, donor: RESERVED }, meta);
    expect(seen.states).toEqual(['done']);
  }

  test('is not freed by a held DON_ACCPT N once a report has reserved it', () => {
    const { gateway } = patientSide('sample', { cord: true });
    const { retry } = held(gateway, sampleResult('N'));
    report(gateway, gateway.hub(theirs('CBR_REQ', { REF_CODE: 'R2', CB_ID: 'XBC1' })).posts[0]!.id);
    expect(retry()).toMatchObject({ code: 'OVERTAKEN', hub: [{ type: 'MSG_DEN', MSG_CODE: 'SMP_RES' }] });
  });

  test('is not freed by a held DON_ACCPT N while a later request is held too, which the partner may have', () => {
    const { gateway } = patientSide('sample', { cord: true });
    const { retry } = held(gateway, sampleResult('N'));
    held(gateway, theirs('RSV_REQ', { REF_CODE: 'R2' }));
    expect(retry().code).toBe('OVERTAKEN');
  });

  test('is not reserved by a held DON_ACCPT Y after STP', () => {
    const { gateway } = patientSide('sample', { cord: true });
    const { retry } = held(gateway, sampleResult('Y'));
    expect(paths(gateway.hub('PAT_STAT: P_ID = XA1, P_NEW_STAT = STP;'))).toContain('reservationReleaseRequest');
    expect(retry()).toMatchObject({ code: 'OVERTAKEN', hub: [{ type: 'MSG_DEN', MSG_CODE: 'SMP_RES' }] });
  });

  describe('whose sample result has not arrived', () => {
    const STP = 'PAT_STAT: P_ID = XA1, P_NEW_STAT = STP;';
    const BOTH = ['requestCancellationRequest', 'reservationReleaseRequest'];

    function reservedWithSample() {
      const { gateway } = patientSide('sample', { cord: true });
      report(gateway, gateway.hub(theirs('CBR_REQ', { REF_CODE: 'R2', CB_ID: 'XBC1' })).posts[0]!.id);
      return gateway;
    }

    test.each(['Y', 'N'])('is cancelled and released by STP while DON_ACCPT %s is held', (accepted) => {
      const gateway = reservedWithSample();
      held(gateway, sampleResult(accepted));
      expect(paths(gateway.hub(STP))).toEqual(BOTH);
    });

    test('is cancelled and released if DON_ACCPT N is denied after STP', () => {
      const gateway = reservedWithSample();
      const [post] = gateway.hub(sampleResult('N')).posts;
      expect(gateway.hub(STP).posts).toEqual([]);
      expect(paths(deny(gateway, post!.id))).toEqual(BOTH);
    });

    test('is free once a held DON_ACCPT N has gone after all', () => {
      const gateway = reservedWithSample();
      held(gateway, sampleResult('N')).retry();
      expect(gateway.hub(STP).posts).toEqual([]);
    });
  });

  test('earns a WARNING if a result that leaves its sample request open has crossed a held cancellation', () => {
    const { gateway, reply } = patientSide('sample', { cord: true });
    const { retry } = held(gateway, theirs('REQ_CAN', { REQ_TYPE: 'BLS' }));
    const result = {
      marker: 1000000,
      sampleExtractionDate: '2027-01-05T00:00:00Z',
      idm: { hepatitisBSurfaceAntigenStatus: 'N' },
    };
    expect(reply('idmResult', result, RESERVED).states).toEqual(['done']);
    expect(retry().hub).toMatchObject([{ type: 'WARNING', REMARK: expect.stringContaining('stays reserved') }]);
  });

  test('is reserved again by the answer to a later request, whatever the clocks say', () => {
    const { gateway, referenceMessageId } = patientSide('cordReport', { cord: true });
    report(gateway, referenceMessageId);
    expect(paths(gateway.hub(theirs('REQ_CAN', { REQ_TYPE: 'CBR' })))).toEqual(['reservationReleaseRequest']);
    const [{ id }] = gateway.hub(theirs('CBR_REQ', { REF_CODE: 'R2', CB_ID: 'XBC1' })).posts as [any];
    gateway.rehearsal.facts.correlations.put(
      earlier(gateway.rehearsal.facts.correlations.find('byRefCode', 'XB', 'R2')[0]!),
    );
    report(gateway, id, { deliveredAtUtc: '2027-01-12T08:00:00Z' });
    expect(paths(gateway.hub('PAT_STAT: P_ID = XA1, P_NEW_STAT = STP;'))).toEqual(['reservationReleaseRequest']);
  });

  test('earns a WARNING if its report has crossed a held cancellation', () => {
    const { gateway, referenceMessageId } = patientSide('cordReport', { cord: true });
    const { retry } = held(gateway, theirs('REQ_CAN', { REQ_TYPE: 'CBR' }));
    report(gateway, referenceMessageId);
    expect(retry().hub).toMatchObject([{ type: 'WARNING', REMARK: expect.stringContaining('stays reserved') }]);
  });
});
