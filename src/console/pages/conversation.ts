import { may } from '../../api/access/roles';
import type { ListedFile } from '../../api/attachments/queries';
import type { Conversation, Request } from '../../api/messages/journal-reader';
import { MOST_FILES } from '../../common/pdf';
import { DESCRIPTIONS } from '../../translation/operator/descriptions';
import { awaitsCordReport } from '../../translation/operator/documents';
import { html, type Part } from '../markup/html';
import { facts, hidden, patientLink, searchLink, section, select, table } from '../markup/parts';
import { asking, NETWORK_NAMES, requestState } from '../markup/requests';
import { exactly, onDay } from '../markup/times';
import { kindName } from '../markup/words';
import type { Session } from '../session/sessions';
import { FILE_COLUMNS } from './attachments';
import { type Page, postForm } from './layout';
import { type Contents, timeline } from './timeline';
import { canClose } from './worklist';

const RESERVED = { '': 'as the hub has said', true: 'yes, and I reserve it in the hub too', false: 'no' };

function attachForm(request: Request, formToken: string): Part {
  const { id, partner, referenceMessageId, state } = request;
  if (!referenceMessageId || state === 'denied') return undefined;
  const isReport = awaitsCordReport(request);
  const what = isReport
    ? "as the cord unit's report, with the unit's data. That answers the request"
    : 'as documents about this request';
  const descriptions = { '': 'not given', ...Object.fromEntries(DESCRIPTIONS.map((name) => [name, name])) };
  const fields = html`<h2>Attach a PDF</h2>
    <p><strong>${partner}</strong> receives the files ${what}. <strong>The hub</strong> receives nothing.</p>
    <div class="fields">
      <label class="wide"
        >Up to ${MOST_FILES} PDFs <input type="file" name="file" accept="application/pdf" multiple required
      /></label>
      ${select('Description', 'description', descriptions)}
      ${isReport && select('Unit is reserved', 'confirmed', RESERVED)}
      <button class="primary">Send to ${partner}</button>
    </div>`;
  return postForm(['correlations', id, 'attachments'], formToken, 'card stack', fields, true);
}

function closeForm(request: Request, formToken: string): Part {
  const fields = html`<h2>Close it</h2>
    <p>
      This is for a request that was settled outside the gateway. Neither the partner nor the hub receives anything.
    </p>
    <div>${hidden('id', request.id)}<button>Close…</button></div>`;
  return canClose(request) && postForm(['mend', 'close'], formToken, 'card stack', fields);
}

export function conversationPage(
  conversation: Conversation,
  contents: Contents,
  files: ListedFile[],
  { caller, formToken }: Session,
): Page {
  const { correlation } = conversation;
  const { kind, refCode, referenceMessageId, patient, donor, network, imported, dated, createdAt, closedAt } =
    correlation;
  const when = imported ? onDay : exactly;
  const body = html`<div class="row">
      <h1>Request ${refCode}</h1>
      ${requestState(correlation)}
    </div>
    ${facts({
      Kind: kindName(kind),
      Way: html`${asking(correlation)}, on ${NETWORK_NAMES[network]}`,
      Patient: patientLink(patient),
      Donor: searchLink(donor),
      Opened: dated && when(createdAt),
      Closed: closedAt && when(closedAt),
      referenceMessageId: network === 'match-connect' && (referenceMessageId ?? 'none yet'),
    })}
    ${section('What happened', timeline(conversation, contents))}
    ${files.length > 0 && section('Attachments', table(FILE_COLUMNS, files))}
    ${may(caller, 'operator') && [attachForm(correlation, formToken), closeForm(correlation, formToken)]}`;
  return { title: 'Request', body };
}
