import { decodeAs, DEFAULT_CHARSET, detectEncoding, encodingName } from '../../common/charset';
import type { ErrorCode } from '../../common/codes';
import { isObject, type Json, type JsonObject } from '../../common/json';
import type { Mappings } from '../../config/mapping';
import { choicesFor } from '../../config/partners';
import { stringifyJson } from '../../match-connect/json';
import { readMessage } from '../../match-connect/read-message';
import { type Account, type Outcome, render } from '../../translation/core/outcome';
import { Rehearsal, type RehearsedDelivery, type RehearsedEntry } from '../../translation/rehearsal/rehearsal';
import { type Input, isJson } from './input';
import { FileFault, readJsonMessages, valueAt } from './json-file';
import { typeNamed } from './type-names';

/** The ids are made up, as WMDA would give them. */
export type Output = { partner: string; type: string } & (
  | { to: 'hub'; fml: string }
  | { to: 'emdis'; fml: string }
  | { to: 'wmda'; path: string; body: JsonObject; referenceMessageId?: string; wmdaId?: number }
);

/** What became of one message. */
export interface Report {
  file: string;
  line: number;
  type: string;
  state: Outcome['state'];
  code?: string;
  cause?: string;
  remedy?: string;
  account: Account;
  outputs: Output[];
}

const EARLIER = 'Nothing is known beyond the files given: put';
const REMEDIES: Partial<Record<ErrorCode, string>> = {
  REQUEST_UNKNOWN: `${EARLIER} the request's file before this one. JSON cites the referenceMessageId shown for the request.`,
  PATIENT_UNKNOWN: `${EARLIER} a file with the patient's PAT_UPD, or with the partner's request, before this one.`,
  INSTITUTION_UNKNOWN: `${EARLIER} a file with its NEW_ADD before this one.`,
  GRID_UNKNOWN: `${EARLIER} D_GRID in the message.`,
  DONOR_UNKNOWN: `${EARLIER} a file with the donor's DONOR_CB before this one, or set donorIdFromGrid.`,
  TYPE_UNKNOWN: 'Name the type in metaInformation.messageType or with --type, such as sampleRequest.',
  PARTNER_UNKNOWN: 'Check partners/ in the mappings. For FML without addressing, give --partner.',
};

/** A message in the rehearsal, or why there is none. */
type Heard = { file: string; line: number } & ({ entry: RehearsedEntry; note?: string } | { fault: FileFault });

function hearJson(rehearsal: Rehearsal, json: Json, input: Input, { profiles }: Mappings): RehearsedEntry {
  const type = typeNamed(readMessage(json, undefined, profiles).messageType, profiles) ?? input.type;
  return rehearsal.fromPartner(Buffer.from(stringifyJson(json)), type);
}

function hear(rehearsal: Rehearsal, input: Input, mappings: Mappings): Heard[] {
  const { file, bytes, partner } = input;
  if (!isJson(input)) return rehearsal.fromHub(bytes, partner).map((entry) => ({ file, line: entry.line ?? 1, entry }));
  const note =
    detectEncoding(bytes) === DEFAULT_CHARSET ? 'The file is not Unicode, and is read as Windows-1252' : undefined;
  try {
    return readJsonMessages(bytes).map(({ json, line }) =>
      isObject(valueAt(json, 'originalmessage')) || isObject(valueAt(json, 'metainformation'))
        ? { file, line, note, entry: hearJson(rehearsal, json, input, mappings) }
        : {
            file,
            line,
            fault: new FileFault('UNREADABLE', 'Expected {"originalMessage": ..., "metaInformation": ...}'),
          },
    );
  } catch (fault) {
    if (!(fault instanceof FileFault)) throw fault;
    return [{ file, line: fault.line, fault }];
  }
}

function outputOf({ delivery, result }: RehearsedDelivery, outcome: Outcome, mappings: Mappings): Output {
  const { partner, type } = delivery;
  if (delivery.queue === 'legacy')
    return { to: 'emdis', partner, type, fml: decodeAs(delivery.bytes, encodingName(delivery.encoding)) };
  if (delivery.queue === 'hub') {
    const { charset } = choicesFor(mappings, partner);
    return { to: 'hub', partner, type, fml: decodeAs(render(delivery, outcome, mappings), encodingName(charset)) };
  }
  const { call, body } = delivery;
  const path = call.name === 'send' ? call.path : mappings.profile.paths.patients;
  const { referenceMessageId, wmdaId } = result?.status === 'delivered' ? result : {};
  return { to: 'wmda', partner, type, path, referenceMessageId, wmdaId, body };
}

function reportOf(heard: Heard, rehearsal: Rehearsal, mappings: Mappings): Report {
  const { file, line } = heard;
  if ('fault' in heard) {
    const { code, cause } = heard.fault;
    return { file, line, type: 'unknown', state: 'held', code, cause, account: {}, outputs: [] };
  }
  const { id, source } = heard.entry;
  const outcome = { ...heard.entry.outcome } as Outcome;
  const outputs = rehearsal.deliveries
    .filter(({ sourceId }) => sourceId === id)
    .map((one) => outputOf(one, outcome, mappings));
  const { state, code, cause, account = {} } = outcome;
  if (heard.note) account.notes = [...(account.notes ?? []), heard.note];
  return {
    file,
    line,
    type: source.address.type,
    state,
    code,
    cause,
    remedy: code && REMEDIES[code],
    account,
    outputs,
  };
}

/** Runs the inputs as one conversation, in order. Waits run out after the last. */
export function converse(inputs: readonly Input[], mappings: Mappings, now: Date): Report[] {
  const rehearsal = new Rehearsal(mappings, now);
  const heard = inputs.flatMap((input): Heard[] => {
    const messages = hear(rehearsal, input, mappings);
    if (messages.length > 0) return messages;
    return [{ file: input.file, line: 1, fault: new FileFault('NO_MESSAGE', 'The file has no message') }];
  });
  // The end of one wait can let a later message begin its own.
  while (rehearsal.entries.some(({ outcome, expired }) => outcome?.wait?.deadline && !expired)) rehearsal.expire();
  return heard.map((one) => reportOf(one, rehearsal, mappings));
}
