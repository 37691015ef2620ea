import { IONS } from '../promises/rig/ids';
import { drb1Of, hlaWith, type Post } from '../promises/rig/partner';
import type { Site } from '../promises/rig/site';
import * as say from '../promises/rig/statements';
import { cleanUp } from '../support/cleanup';
import { until } from '../support/until';
import { CORD, FORMS, PAIRS, SEARCHING } from './setting';
import { upgrade, type Upgraded } from './upgraded';

const kinds = (posts: Post[]) => posts.map(({ kind }) => kind).sort();

describe.each(FORMS)('the $form database of commit 2df32ee', ({ form, env }) => {
  let old: Upgraded;
  let site: Site;

  beforeAll(async () => {
    old = await upgrade(form, env);
    site = old.site;
    await old.idle();
  });
  afterAll(cleanUp);

  const summary = ({ kind, body }: Post) => {
    const patient = site.wmda.patients.find(({ wmdaId }) => wmdaId === body.patient?.wmdaId);
    return `${kind} ${patient?.patientId ?? body.organisationResponse?.responseType}`;
  };

  // These come first, since they look at all that has been sent.
  describe('opens whole', () => {
    test('every journal entry can be read, and the finished ones are as they were', async () => {
      expect(old.dump.entries.length).toBeGreaterThan(100);
      for (const { state, ...entry } of old.dump.entries) {
        const { body } = await site.api.get(`/api/v1/messages/${entry.id}`);
        expect(body).toMatchObject(state === 'done' ? { ...entry, state } : { id: entry.id, type: entry.type });
        expect(body.content.text).toBeTruthy();
      }
    });

    test('every correlation can be read, with its state and its id at WMDA', async () => {
      const found = await site.api.correlations({});
      const inState = (state: string) => found.filter((one) => one.state === state).map(({ refCode }) => refCode);
      const open = 'C4 I1 I26 S2 S23 S6 T1 T10 T11 T12 T21 T25 T27 T4 T5 T5 T8';
      expect(inState('open').sort().join(' ')).toBe(open);
      expect(inState('answered').sort().join(' ')).toBe('R13 R22 R3 T14');
      for (const { id, refCode, partner, requester, patient, donor, referenceMessageId } of old.dump.correlations) {
        const kept = { refCode, partner, requester, patient, donor, ...(referenceMessageId && { referenceMessageId }) };
        expect(found.find((one) => one.id === id)).toMatchObject(kept);
      }
    });

    test('the partners get the posts that were left, and nothing else', () => {
      const { XB, XC, NO } = site.partner;
      expect(XB.received().map(summary).sort()).toEqual([
        'messageResponse acknowledge',
        'messageResponse acknowledge',
        'patientUpdate 9991P12',
        'release 9991P13',
        'typingRequest 9991P10',
        'typingRequest 9991P11',
      ]);
      expect(XB.received('patientUpdate').map(drb1Of)).toEqual(['15:01']);
      expect(kinds(XB.citing(old.request('R13')))).toEqual(['release']);
      expect(XB.responsesTo(old.request('T27'))).toEqual(['acknowledge']);
      expect([...XC.received(), ...NO.received()]).toEqual([]);
      expect(Object.values(site.ecs).flatMap((ecs) => ecs.received())).toEqual([]);
    });

    test('the hub gets the files that were left, numbered on, and nothing else', () => {
      const { XB, XC, NO } = site.hub;
      expect(XB.received()).toMatchObject([
        { type: 'TYP_RES', ...PAIRS.resultForHub, REF_CODE: 'T14', D_DRB12: '15:01' },
        { type: 'DONOR_CB', ...PAIRS.resultForHub, D_DRB12: '15:01' },
        { type: 'PAT_UPD', P_ID: 'XBP27' },
        { type: 'PAT_STAT', P_ID: 'XBP27', P_NEW_STAT: 'ACT' },
        { type: 'TYP_REQ', ...PAIRS.ownRequestForHub, REF_CODE: 'T27' },
      ]);
      expect(parseInt(XB.files[0]!.name)).toBe(old.dump.filesFromXb + 1);
      expect([...XC.received(), ...NO.received()]).toEqual([]);
    });

    test('no patient is registered again, and no search starts again', () => {
      expect(site.wmda.patients).toHaveLength(old.dump.wmda.patients.length);
      expect(site.wmda.searches).toHaveLength(1);
    });

    test('the pending change is uploaded over its imported record, and no other', async () => {
      await until('the upload', () => site.wmda.uploads.length > 0);
      const [record, ...more] = await old.uploads.recordsOf(PAIRS.ownChanged);
      expect(record).toContain('<STATUS>TU</STATUS>');
      expect(record).toContain('<HBS_AG>N</HBS_AG>');
      expect([...more, ...(await old.uploads.recordsOf(PAIRS.ownReserved))]).toEqual([]);
    });

    test('what was held or waited still does, and the post in flight is in doubt', async () => {
      const refCodes = async (state: string) =>
        (await site.api.messages(state)).flatMap(({ refCode }) => refCode ?? []).sort();
      expect(await refCodes('held')).toEqual(['T28', 'T8']);
      expect(await refCodes('waiting')).toEqual(['T25', 'T9']);
      expect(await site.api.correlations({ refCode: 'T10' })).toMatchObject([{ inDoubt: true }]);
    });
  });

  describe('finishes its work', () => {
    test('the waiting result goes with its DONOR_CB', async () => {
      site.hub.XB.send(say.donor(PAIRS.ownWithoutDonorCb, say.UNAVAILABLE));
      await old.idle();
      const results = site.partner.XB.citing(old.request('T25'), 'typingResult');
      expect(results).toMatchObject([{ body: { donor: { grid: PAIRS.ownWithoutDonorCb.D_GRID, status: 'TU' } } }]);
    });

    test('the waiting request goes when its patient comes, with the address from before', async () => {
      site.hub.XB.send(say.patient(PAIRS.withoutPatient));
      const { body } = await site.partner.XB.request('T9');
      expect(body.request.institutionPaying.organisation.name).toBe('Example Accounts');
    });

    test('the request for an unknown donor goes after link-donor', async () => {
      await site.operator.linkDonor(PAIRS.ownUnlisted);
      await site.hub.XB.next('TYP_REQ', { ...PAIRS.ownUnlisted, REF_CODE: 'T28' });
    });

    test('the held post goes after a retry', async () => {
      await site.operator.retry(await site.operator.finds({ state: 'held', refCode: 'T8' }));
      expect((await site.partner.XB.request('T8')).body.donor.donorId).toBe(PAIRS.heldPost.D_GRID);
    });
  });

  describe('goes on', () => {
    test("a partner's results answer the hub's old requests, for a donor and for a cord unit", async () => {
      site.partner.XB.sendTyping(old.request('T1'), '15:01');
      const hla = hlaWith('15:01');
      const cord = { cordId: CORD.D_ID, cbbIon: IONS.XB, dateCollected: '2015-04-10', status: 'AV', hla };
      const typing = { hlaNomenclatureVersion: '3', hla };
      site.partner.XB.followUp('cordTypingResult', old.request('T4'), 'response', typing, cord);

      await site.hub.XB.next('TYP_RES', { ...PAIRS.typing, REF_CODE: 'T1', D_DRB12: '15:01' });
      await site.hub.XB.next('TYP_RES', { ...CORD, REF_CODE: 'T4', D_DRB12: '15:01' });
    });

    test("the hub's answers cite a partner's old requests", async () => {
      const arrival = { type: 'SMP_ARR', ...PAIRS.ownSample, REF_CODE: 'S23', ARRV_DATE: '20990105', D_LABEL_ID: 'L1' };
      site.hub.XB.send(say.typingResult(PAIRS.ownTyping, 'T21'), say.donor(PAIRS.ownTyping), arrival);
      await old.idle();
      expect(site.partner.XB.citing(old.request('T21'), 'typingResult')).toHaveLength(1);
      expect(site.partner.XB.citing(old.request('S23'), 'sampleArrival')).toHaveLength(1);
    });

    test('STP releases the old reservation', async () => {
      site.hub.XB.send(say.stop(PAIRS.reserved));
      await old.idle();
      expect(kinds(site.partner.XB.citing(old.request('R3')))).toEqual(['release']);
    });

    test("the hub's donor is still reserved for the partner's patient, who can release it", async () => {
      const reservation = old.request('R22');
      site.partner.XB.followUp('release', reservation, 'request', { reason: 'OTH' });
      await site.hub.XB.next('REQ_CAN', { P_ID: 'XBP22', D_ID: 'XA22', REF_CODE: 'R22', REQ_TYPE: 'RSV' });
    });

    test('REQ_CAN cancels an old request, for a donor and for a cord unit', async () => {
      site.hub.XB.send(say.cancellation(PAIRS.sample, 'S2', 'BLS'), say.cancellation(CORD, 'C4', 'CBR'));
      await old.idle();
      expect(site.partner.XB.citing(old.request('S2'))).toMatchObject([
        { kind: 'cancellation', body: { donor: { donorType: 'adult', donorId: PAIRS.sample.D_GRID } } },
      ]);
      expect(site.partner.XB.citing(old.request('C4'))).toMatchObject([
        { kind: 'cancellation', body: { donor: { donorType: 'cbu', donorId: CORD.D_ID } } },
      ]);
    });

    test('a changed PAT_UPD reaches both partners that have a request for the patient', async () => {
      site.hub.XB.send(say.patient(PAIRS.atXb, { P_DRB12: '15:01' }));
      await old.idle();
      for (const partner of [site.partner.XB, site.partner.NO]) {
        expect(partner.about(old.request('T5'), 'patientUpdate').map(drb1Of)).toEqual(['15:01']);
      }
      expect(site.patientAtWmda('XAP5').body.hla.drb1.field2).toBe('15:01');
    });

    test('what began on EMDIS ends there', async () => {
      const result = say.idmResult(PAIRS.ownOnEmdis, 'I26', { D_EXTR_DATE: '20260113' });
      site.hub.XC.send(say.cancellation(PAIRS.onEmdis, 'S6', 'BLS'), result);
      expect(await site.ecs.XC.gets('REQ_CAN', PAIRS.onEmdis)).toMatchObject({ REF_CODE: 'S6' });
      expect(await site.ecs.XC.gets('IDM_RES', PAIRS.ownOnEmdis)).toMatchObject({ REF_CODE: 'I26' });
      await old.idle();
      expect(site.partner.XC.received()).toEqual([]);
    });

    test('the match list brings a row that changes, and none of the others again', async () => {
      const D_GRID = String(site.wmda.pool.donors(IONS.XB)[1]!.grid);
      site.wmda.pool.change(D_GRID, { status: 'TU' });
      await site.hub.XB.next('DONOR_CB', { ...SEARCHING, D_GRID, D_STATUS: 'TU' });
      await old.idle();
      expect(site.hub.XB.about(SEARCHING)).toHaveLength(1);
    });

    test('nothing is left waiting or held in the end', async () => {
      await site.quiet();
      expect(await site.api.messages('held')).toEqual([]);
    });
  });
});
