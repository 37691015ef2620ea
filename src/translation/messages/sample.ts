import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import { LABORATORY, PAYER } from '../directory/institutions';
import { updateRequest } from '../directory/requests';
import { changeReservation, refuseIfWantedSince } from '../directory/reservations';
import { directoryKey } from '../facts/facts';
import { bloodGroup } from '../fields/blood-group';
import { coded, integer, remark, stillOfInterest, verbatim } from '../fields/codecs';
import { dateTime } from '../fields/dates';
import { CCR5 } from '../fields/donor-table';
import { hla } from '../fields/hla';
import { MARKER_RESULTS } from '../fields/markers';
import { DECISIVE, pair, REQUIRED } from '../fields/pairing';
import { receptionDays } from '../fields/positions';
import type { FollowUpDefinition, RequestDefinition } from '../flows/definition';
import { requestOfPartnerMessage } from '../flows/find-inbound';
import { requestOfHubMessage } from '../flows/find-outbound';
import { followUpFromHub, followUpFromPartner } from '../flows/follow-up';
import { requestFromHub, requestFromPartner } from '../flows/request';
import { freeHubDonor } from './cancellation';
import { NOMENCLATURE, URGENT } from './common';
import { completeProducts, makeUpForProducts, PRODUCT_TABLE } from './sample-products';
import { brokenSampleRules } from './sample-rules';

export const SAMPLE_REQUEST: RequestDefinition<'sampleRequest'> = {
  emdis: 'SMP_REQ',
  connect: 'sampleRequest',
  kind: 'sample',
  institutions: [LABORATORY, PAYER],
  table: [
    ...PRODUCT_TABLE,
    pair('REC_DATE1', 'earliestDateCanReceive', dateTime, REQUIRED),
    pair('REC_DATE2', 'latestDateCanReceive', dateTime, DECISIVE),
    pair('ACC_DAYS', 'acceptableReceptionDaysOfWeek', receptionDays, { decisive: true, absent: () => '1111100' }),
    URGENT,
    remark(),
  ],
};

export function sampleRequestFromHub(t: Outbound): void {
  requestFromHub(t, SAMPLE_REQUEST, (message) => {
    completeProducts(t, message);
    t.additions.warnings.push(...brokenSampleRules(t));
  });
}

export function sampleRequestFromPartner(t: Inbound): void {
  requestFromPartner(t, SAMPLE_REQUEST, (fields) => makeUpForProducts(t, fields));
}

export const SAMPLE_INFO: FollowUpDefinition<'sampleInfo'> = {
  emdis: 'SMP_INFO',
  connect: 'sampleInfo',
  kinds: ['sample'],
  sender: 'donor side',
  table: [pair('INFO_TYPE', 'informationType', coded('informationType', 'OTH'), REQUIRED), remark()],
};

export const SAMPLE_ARRIVAL: FollowUpDefinition<'sampleArrival'> = {
  emdis: 'SMP_ARR',
  connect: 'sampleArrival',
  kinds: ['sample'],
  sender: 'donor side',
  isResult: true,
  table: [
    pair('ARRV_DATE', 'arrivalDate', dateTime, REQUIRED),
    pair('COLL_DATE', 'collectionDate', dateTime),
    pair('D_LABEL_ID', 'labelId', verbatim, REQUIRED),
    pair('CB_CT_SMPL_TYPE', 'SampleType', coded('sampleType'), {
      required: true,
      absent: ({ messageIds, profile }) => (messageIds.donor?.type === 'adult' ? profile.adultSampleType : undefined),
    }),
    remark(),
  ],
};

export function sampleArrivalFromHub(t: Outbound): void {
  const [request, collectionDate] = [followUpFromHub(t, SAMPLE_ARRIVAL), t.from.peek('COLL_DATE')];
  if (!request || !collectionDate) return;
  // An IDM_RES without D_EXTR_DATE takes this date, and may be held for it.
  updateRequest(t, request.id, { detail: { collectionDate } });
  t.wakes.push(directoryKey('donor', t.local.hubCode, request.donor));
}

const percent = integer(0, 999);

export const SAMPLE_RESULT: FollowUpDefinition<'sampleResult'> = {
  emdis: 'SMP_RES',
  connect: 'sampleResult',
  kinds: ['sample'],
  sender: 'patient side',
  closes: 'answered',
  isResult: true,
  table: [
    NOMENCLATURE,
    ...hla('D_'),
    ...MARKER_RESULTS,
    pair('MLC_GVH', 'mixedLymphocyteCultureGvh', coded('lymphocyteCulture')),
    pair('MLC_HVG', 'mixedLymphocyteCultureHvg', coded('lymphocyteCulture')),
    pair('GVH_REAC', 'gvhReactivityPercent', percent),
    pair('HVG_REAC', 'hvgReactivityPercent', percent),
    bloodGroup('D_'),
    CCR5,
    pair('DON_ACCPT', 'donorStillOfInterest', stillOfInterest),
  ],
};

/** Only the patient side can accept the donor or give it up. */
export function sampleResultFromHub(t: Outbound): void {
  const request = requestOfHubMessage(t);
  const accepted = request.requester === 'hub' ? t.from.peek('DON_ACCPT') : undefined;
  if (accepted === 'N') refuseIfWantedSince(t, request);
  followUpFromHub(
    t,
    SAMPLE_RESULT,
    request,
    accepted === 'N' ? { reservation: { does: 'end', version: t.version } } : {},
  );
  if (accepted === 'Y' || accepted === 'N')
    changeReservation(t, request, accepted === 'Y' ? 'accepted' : 'released', { request });
}

export function sampleResultFromPartner(t: Inbound): void {
  const [request, fields] = [requestOfPartnerMessage(t, SAMPLE_RESULT.kinds), {} as Record<string, string>];
  followUpFromPartner(t, SAMPLE_RESULT, request, fields);
  if (request.requester !== 'partner') return;
  if (fields.DON_ACCPT === 'N') freeHubDonor(t, request);
  if (fields.DON_ACCPT !== 'Y') return;
  changeReservation(t, request, 'accepted', { request });
  Object.assign(t.afterHubDelivery, { correlationId: request.id, reservation: { does: 'accept', version: t.version } });
}
