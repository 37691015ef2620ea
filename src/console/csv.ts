import { stringify } from 'csv-stringify/sync';
import type { Request } from '../api/messages/journal-reader';
import { OVERDUE_NAMES } from './markup/requests';

const COLUMNS: Record<string, (request: Request) => string | null | undefined> = {
  REF_CODE: ({ refCode }) => refCode,
  Kind: ({ kind }) => kind,
  Partner: ({ partner }) => partner,
  'Asked by': ({ requester }) => requester,
  Network: ({ network }) => network,
  State: ({ state }) => state,
  Urgent: ({ urgent }) => (urgent ? 'yes' : 'no'),
  Overdue: ({ overdueFor }) => (overdueFor ? OVERDUE_NAMES[overdueFor] : 'no'),
  Patient: ({ patient }) => patient,
  Donor: ({ donor }) => donor,
  Opened: ({ createdAt, dated }) => (dated ? createdAt.toISOString() : ''),
  Due: ({ dueAt }) => dueAt?.toISOString(),
  Closed: ({ closedAt }) => closedAt?.toISOString(),
  referenceMessageId: ({ referenceMessageId }) => referenceMessageId,
};

/** Where a cell may begin: a spreadsheet that expects another separator splits a value at it, quotes or not. */
const FORMULA = /(^|[,;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;

/** A partner chooses its own ids. An apostrophe makes a spreadsheet take one for text. */
const asText = (value: string | null | undefined): string => (value ?? '').replace(FORMULA, "$1'");

const linesOf = (rows: string[][]): string => stringify(rows, { quoted: true, record_delimiter: 'windows' });

/** The mark at its start tells Excel that it is UTF-8. */
export const CSV_HEAD = `\ufeff${linesOf([Object.keys(COLUMNS)])}`;

export function csvOf(requests: readonly Request[]): string {
  return linesOf(requests.map((request) => Object.values(COLUMNS).map((cell) => asText(cell(request)))));
}
