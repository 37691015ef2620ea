import type { Fields } from '../../emdis';
import type { MessageDraft } from '../../match-connect/messages';
import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import { PAYER } from '../directory/institutions';
import { requestsOfPair } from '../directory/requests';
import { bloodGroup } from '../fields/blood-group';
import { remark } from '../fields/codecs';
import { dateTime, midnightOf } from '../fields/dates';
import { BODY_FACTS, CCR5 } from '../fields/donor-table';
import { FIELDS_OF_MARKER, MARKER_RESULTS } from '../fields/markers';
import { pair, REQUIRED } from '../fields/pairing';
import { marker } from '../fields/positions';
import { requestOfPartnerMessage } from '../flows/find-inbound';
import { requestOfHubMessage } from '../flows/find-outbound';
import type { FollowUpDefinition, RequestDefinition } from '../flows/definition';
import { requestFromHub } from '../flows/request';
import { resultFromHub, resultFromPartner } from '../flows/result';
import { writePartnerDonor } from '../parties/partner-donor-block';

const MARKER = pair('MARKER', 'marker', marker, REQUIRED);

export const IDM_REQUEST: RequestDefinition<'idmRequest'> = {
  emdis: 'IDM_REQ',
  connect: 'idmRequest',
  kind: 'idm',
  institutions: [PAYER],
  table: [MARKER, remark()],
};

/** WMDA wants the open IDM requests of one patient and donor to have no marker in common. */
export function idmRequestFromHub(t: Outbound): void {
  requestFromHub(t, IDM_REQUEST, () => {
    const [marker, { patient = '', donor }] = [t.need('MARKER'), t.messageIds];
    const overlapping = requestsOfPair(t, patient, donor?.id ?? '').filter(
      ({ state, detail }) =>
        state === 'open' && [...marker].some((bit, at) => bit === '1' && detail.marker?.[at] === bit),
    );
    const codes = overlapping.map(({ refCode }) => refCode).join(', ');
    if (codes)
      t.additions.warnings.push(
        `MARKER overlaps that of the open IDM_REQ ${codes}, which WMDA forbids. It was sent as it is`,
      );
    return { marker };
  });
}

/** It may answer a sample request too, which stays open until its SMP_RES. */
export const IDM_RESULT: FollowUpDefinition<'idmResult'> = {
  emdis: 'IDM_RES',
  connect: 'idmResult',
  kinds: ['idm', 'sample'],
  sender: 'donor side',
  closes: 'answered',
  isResult: true,
  table: [
    MARKER,
    pair('D_EXTR_DATE', 'sampleExtractionDate', dateTime, REQUIRED),
    ...MARKER_RESULTS,
    bloodGroup('D_'),
    CCR5,
    ...BODY_FACTS,
    remark(),
  ],
};

export function idmResultFromHub(t: Outbound): void {
  const request = requestOfHubMessage(t);
  const { collectionDate } = request.detail;
  const message: MessageDraft = {};
  if (collectionDate && !t.from.peek('D_EXTR_DATE')) {
    message.sampleExtractionDate = midnightOf(collectionDate);
    t.additions.changed.push({ field: 'D_EXTR_DATE', how: "defaulted to the request's COLL_DATE" });
  }
  resultFromHub(t, IDM_RESULT, request, { message });
}

/** An integer has lost its leading zeros, so the values are the only check that it was padded rightly. */
function contradictsValues(result: Fields): boolean {
  return FIELDS_OF_MARKER.some((fields, at) => (result.MARKER?.[at] === '1') !== fields.some((name) => result[name]));
}

export function idmResultFromPartner(t: Inbound): void {
  const request = requestOfPartnerMessage(t, IDM_RESULT.kinds);
  const result = resultFromPartner(t, IDM_RESULT, request);
  if (!result) return;
  const given = t.from.peek('marker');
  if (typeof given !== 'object' && contradictsValues(result)) {
    t.additions.text.push(`marker: ${given}, read as ${result.MARKER}, does not fit the results given.`);
  }
  writePartnerDonor(t, request, { result });
}
