import { requestOfPartnerMessage } from '../flows/find-inbound';
import { requestOfHubMessage } from '../flows/find-outbound';
import { coded, remark } from '../fields/codecs';
import { hla } from '../fields/hla';
import { pair } from '../fields/pairing';
import { resolution } from '../fields/positions';
import type { FollowUpDefinition, RequestDefinition } from '../flows/definition';
import { requestFromPartner } from '../flows/request';
import { resultFromHub, resultFromPartner } from '../flows/result';
import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import { PAYER } from '../directory/institutions';
import { writePartnerDonor } from '../parties/partner-donor-block';
import { NOMENCLATURE, URGENT } from './common';

export const TYPING_REQUEST: RequestDefinition<'typingRequest'> = {
  emdis: 'TYP_REQ',
  connect: 'typingRequest',
  kind: 'typing',
  institutions: [PAYER],
  table: [resolution, URGENT, remark()],
};

export function typingRequestFromPartner(t: Inbound): void {
  requestFromPartner(t, TYPING_REQUEST);
  const others = t.from.rest('resolutionRequired.').map(({ name }) => name);
  if (others.length > 0)
    t.additions.warnings.push(`EMDIS cannot ask for ${others.join(', ')}. That part reached the registry only as text`);
}

export const TYPING_RESULT: FollowUpDefinition<'typingResult'> = {
  emdis: 'TYP_RES',
  connect: 'typingResult',
  kinds: ['typing'],
  sender: 'donor side',
  closes: 'answered',
  isResult: true,
  table: [NOMENCLATURE, ...hla('D_', ['dna']), pair('CB_CT_SMPL_TYPE', 'SampleType', coded('sampleType')), remark()],
};

export function typingResultFromHub(t: Outbound): void {
  const request = requestOfHubMessage(t);
  // A result that is all serology still needs the block.
  resultFromHub(t, TYPING_RESULT, request, { message: { hla: {} } });
}

export function typingResultFromPartner(t: Inbound): void {
  const request = requestOfPartnerMessage(t, TYPING_RESULT.kinds);
  const result = resultFromPartner(t, TYPING_RESULT, request);
  if (result) writePartnerDonor(t, request, { result });
}
