import { sendDocuments } from '../../src/translation/operator/documents';
import { TODAY } from './desk';
import { patientSide } from './results-setting';

function send(attachmentBlock: 'list' | 'single', count: number) {
  const { rehearsal, mappings } = patientSide('typing').desk;
  const [request] = rehearsal.facts.correlations.changes();
  const files = ['F1', 'F2'].slice(0, count).map((id) => ({ id, fileName: 'a.pdf', description: 'idmResults' }));
  const scene = {
    mappings: { ...mappings, profile: { ...mappings.profile, attachmentBlock } },
    facts: rehearsal.facts,
    partner: mappings.partners[0]!,
    now: TODAY,
    entry: { id: '99', receivedAt: TODAY, expired: false },
  };
  return (sendDocuments(request!, { files }, scene).deliveries[0] as any).body.attachment;
}

const BLOCK = { attachmentGuid: 'F1', attachmentDescription: 'idmResults', fileName: 'a.pdf' };

test('the profile says whether an attachment stands in a list or alone', () => {
  expect(send('list', 1)).toEqual([BLOCK]);
  expect(send('single', 1)).toEqual(BLOCK);
  expect(() => send('single', 2)).toThrow(expect.objectContaining({ code: 'ATTACHMENT_COUNT' }));
});
