import { requestOfPartnerMessage } from '../flows/find-inbound';
import { closeRequest } from '../directory/requests';
import type { RequestDefinition } from '../flows/definition';
import { openFromPartner } from '../flows/request';
import type { Inbound } from '../core/inbound';
import { UNKNOWN_NAME } from '../fields/patient-table';
import { donorWithAnswer } from './reservation';

/** Outbound, EMAIL, FAX and SEND_PREF follow as text. */
export const CORD_REPORT_REQUEST: RequestDefinition<'cordReportRequest'> = {
  emdis: 'CBR_REQ',
  connect: 'cordReportRequest',
  kind: 'cordReport',
  table: [],
};

export function cordReportRequestFromPartner(t: Inbound): void {
  if (!openFromPartner(t, CORD_REPORT_REQUEST)) return;
  const { cordReportEmail: EMAIL, cordReportFax: FAX } = t.partner;
  if (!EMAIL || !FAX) {
    t.notes.push("The partner's mapping lacks cordReportEmail or cordReportFax");
    t.additions.text.push("EMAIL or FAX is UNKNOWN, as the gateway's mapping for this partner has none.");
  }
  t.toHub('CBR_REQ', { EMAIL: EMAIL || UNKNOWN_NAME, FAX: FAX || UNKNOWN_NAME, SEND_PREF: EMAIL ? 'E' : FAX && 'F' });
}

export function cordReportFromPartner(t: Inbound): void {
  const request = requestOfPartnerMessage(t, ['cordReport']);
  t.additions.text.push('The cord unit report has come.');
  donorWithAnswer(t, request);
  t.remembered.closed = request.kind === 'cordReport' && closeRequest(t, request, 'answered');
}
