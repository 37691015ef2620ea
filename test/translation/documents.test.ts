import type { Profile } from '../../src/config/profile';
import { type Documents, sendDocuments } from '../../src/translation/operator/documents';
import { type InMemoryGateway, TODAY } from './in-memory-gateway';
import { donorSide, patientSide } from './results-setting';

const file = (id: string) => ({ id, fileName: 'a.pdf', description: 'idmResults' });
const BLOCK = { attachmentGuid: 'F1', attachmentDescription: 'idmResults', fileName: 'a.pdf' };

/** Sends files about the gateway's one request, and gives the post. */
function send(
  { rehearsal, mappings }: InMemoryGateway,
  documents: Partial<Documents> = {},
  profile: Partial<Profile> = {},
): any {
  const [request] = rehearsal.facts.correlations.changes();
  const translationContext = {
    mappings: { ...mappings, profile: { ...mappings.profile, ...profile } },
    facts: rehearsal.facts,
    partner: mappings.partners[0]!,
    now: TODAY,
    entry: { id: '99', receivedAt: TODAY, expired: false },
  };
  return sendDocuments(request!, { files: [file('F1')], ...documents }, translationContext).deliveries[0];
}

const refusal = (code: string) => expect.objectContaining({ code });

test('the profile says whether an attachment stands in a list or alone', () => {
  const { gateway } = patientSide('typing');
  const single = { attachmentBlock: 'single' } as const;
  expect(send(gateway).body.attachment).toEqual([BLOCK]);
  expect(send(gateway, {}, single).body.attachment).toEqual(BLOCK);
  expect(() => send(gateway, { files: [file('F1'), file('F2')] }, single)).toThrow(refusal('ATTACHMENT_COUNT'));
});

test("v2-early sends files about a partner's request as a document exchange", () => {
  const { call, body } = send(donorSide('typing', { profile: 'v2-early' }));
  expect(call.path).toBe('genericDocumentExchangeRequestRequest');
  expect(body).toMatchObject({ request: { referenceMessage: 'in-1' }, attachment: [BLOCK], patient: { wmdaId: 777 } });
});

test('files are refused under v1, for a denied request, and with a confirmation that is no cord report', () => {
  expect(() => send(patientSide('typing', { profile: 'v1' }).gateway)).toThrow(refusal('NO_COUNTERPART'));
  const { gateway, referenceMessageId } = patientSide('typing');
  expect(() => send(gateway, { confirmed: true })).toThrow(refusal('NOT_AN_OPEN_CORD_REPORT'));
  gateway.partner('messageResponse', { organisationResponse: { referenceMessageId, responseType: 'deny' } });
  expect(() => send(gateway)).toThrow(refusal('REQUEST_DENIED'));
});
