import { decodeText } from '../../common/charset';
import type { ErrorCode } from '../../common/codes';
import { summarise } from '../../common/failure';
import type { HubChoices, Mappings } from '../../config/mapping';
import { choicesFor, partnerByCode } from '../../config/partners';
import type { ConnectType } from '../../config/profile';
import {
  checkStatement,
  type FmlFault,
  type FmlItem,
  ifSound,
  MESSAGE_TYPES,
  readFml,
  type ReadOptions,
  type Statement,
} from '../../emdis';
import { parseJson } from '../../match-connect/json';
import { type ConnectMessage, readMessage } from '../../match-connect/read-message';
import type { TranslationContext } from '../core/translation';
import type { DonorUpdate, HeldUpdate } from '../facts/facts';
import { BEHIND } from '../facts/lanes';
import type { Version } from '../facts/version';
import { Hold } from '../fields/stops';
import { type Address, addressFromHub, addressFromPartner } from './addressing';

interface Received {
  address: Address;
  /** An inbound message's referenceMessageId. */
  id?: string;
  /** The folder or queue that it came through, and the time that this gives it. */
  origin?: { from: string; at?: number };
  /** The patients whose PAT_UPD it is, or seems to contain. */
  updates?: { patients: readonly string[]; statement?: Statement };
}

export type HubSource = Received & { kind: 'hub'; item: FmlItem & { statement: Statement } };
export type PartnerSource = Received & { kind: 'partner'; type?: ConnectType; message: ConnectMessage };
/** A statement that the old ECS received. The hub gets its file as it is, so the statement is only learnt from. */
export type EmdisSource = Received & { kind: 'emdis'; statement: Statement };

/** A message as it came, read and ready to be translated. */
export type Source = HubSource | PartnerSource | EmdisSource | (Received & { kind: 'unreadable' });

/** When the sender said it. A time in the future counts as the time of receipt. */
export function versionOfSource({ origin }: Source, { id, receivedAt, lastCode }: JournalEntry): Version {
  const wasHeld = lastCode !== undefined && lastCode !== BEHIND && !lastCode.startsWith('AWAITING_');
  const at = Math.min(origin?.at ?? Infinity, receivedAt.getTime());
  return { at, from: origin?.from, id: Number(id), ...(wasHeld && { late: true }) };
}

const hubOrigin = (folder = '', at?: number): Source['origin'] => ({ from: `hub ${folder}`, at });

/** The P_IDs after each PAT_UPD in bytes that cannot be read. Better one too many than a request with the old HLA. */
export function patientsUpdatedIn(bytes: Buffer, { local }: Mappings): string[] {
  // Without its NULs, UTF-16 shows the same ASCII ids as every other charset.
  const text = bytes.toString('latin1').replaceAll('\0', '');
  const updates = text.matchAll(new RegExp(`\\bPAT_UPD\\b[^]*?(?=\\b(?:${MESSAGE_TYPES.join('|')})\\s*[:/]|$)`, 'gi'));
  const id = new RegExp(`(?<![\\w-])${local.hubCode}[^\\s"',;:=]{1,16}`, 'g');
  return [...new Set([...updates].flatMap(([update]) => update.match(id) ?? []))];
}

export function fmlOptions(choices: HubChoices): ReadOptions {
  const { charset, fmlBlockCount, fmlComments, fmlNoValue, fmlBackslashEscapes } = choices;
  return {
    charset,
    syntax: {
      blockCount: fmlBlockCount,
      comments: fmlComments,
      noValue: fmlNoValue,
      backslashEscapes: fmlBackslashEscapes,
    },
  };
}

export function unreadable(
  code: ErrorCode,
  cause: string,
  patients: readonly string[] = [],
  folder?: string,
  modifiedAt?: number,
): Source {
  const fault = new Hold(code, cause);
  const updates = patients.length > 0 ? { patients } : undefined;
  return { kind: 'unreadable', address: { type: 'unknown', fault }, origin: hubOrigin(folder, modifiedAt), updates };
}

/** `folder` is the partner whose `to_XX` it came from. */
export function hubSource(item: FmlItem, mappings: Mappings, folder?: string, modifiedAt?: number): Source {
  const { statement, fault } = item;
  if (!statement) {
    const cause = fault ? `Line ${fault.line}: ${describeFault(fault)}` : '';
    return unreadable(fault?.code ?? 'FML_SYNTAX', cause, patientsUpdatedIn(item.bytes, mappings), folder, modifiedAt);
  }
  const address = addressFromHub(statement, mappings, folder);
  return {
    kind: 'hub',
    item: { ...item, statement },
    address,
    origin: hubOrigin(folder, modifiedAt),
    updates:
      statement.type === 'PAT_UPD' && address.patient
        ? { patients: [address.patient], statement: checkStatement(statement).statement }
        : undefined,
  };
}

/** Reads one statement again from the bytes that the journal kept. */
export function rereadStatement(
  bytes: Buffer,
  encoding: string | undefined,
  mappings: Mappings,
  folder?: string,
): FmlItem | undefined {
  const choices = choicesFor(mappings, folder);
  const [item, another] = readFml(bytes, { ...fmlOptions(choices), encoding });
  return another ? undefined : item;
}

/** WMDA's times are in UTC, also where they do not say so. */
function instantOf(text = ''): number | undefined {
  if (!/^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/.test(text)) return undefined;
  return Date.parse(text.replace(' ', 'T') + (/(Z|[+-]\d\d:?\d\d)$/i.test(text) ? '' : 'Z')) || undefined;
}

const LARGEST_MESSAGE_MIB = 8;

/** `bytes` is one `{originalMessage, metaInformation}`. */
export function partnerSource(bytes: Buffer, type: ConnectType | undefined, mappings: Mappings): Source {
  if (bytes.length > LARGEST_MESSAGE_MIB * 1024 * 1024)
    return unreadable('JSON_LIMIT', `The message is larger than ${LARGEST_MESSAGE_MIB} MiB.`);
  try {
    const message = readMessage(parseJson(decodeText(bytes).text), type, mappings.profiles);
    const address = addressFromPartner(type, message, mappings);
    return {
      kind: 'partner',
      type,
      message,
      address,
      id: message.id,
      origin: { from: 'wmda', at: instantOf(message.deliveredAt) },
    };
  } catch (error) {
    const { code, cause } = summarise(error);
    return unreadable(code, cause);
  }
}

type JournalEntry = Omit<TranslationContext['entry'], 'expired'>;

/** A DONOR_CB, as a result before it sees it. One that will be refused in its turn is of no use to the result. */
export function donorUpdateOf(source: Source, entry: JournalEntry): DonorUpdate | undefined {
  const { type, lane, donor, fault } = source.address;
  const isUsable = source.kind === 'hub' && type === 'DONOR_CB' && !fault && !source.item.fault;
  const statement = isUsable ? ifSound(source.item.statement) : undefined;
  return statement && lane && donor
    ? { id: entry.id, lane, donor, statement, version: versionOfSource(source, entry) }
    : undefined;
}

/** A held message, as the requests of the patients whom it updates see it. */
export function heldUpdatesOf(source: Source, entry: JournalEntry): HeldUpdate[] {
  const { patients = [], statement } = source.updates ?? {};
  return patients.map((patient) => ({ id: entry.id, patient, statement, version: versionOfSource(source, entry) }));
}

export function emdisSource(statement: Statement, mappings: Mappings, folder?: string, modifiedAt?: number): Source {
  const partner = partnerByCode(mappings, folder);
  if (!partner) return unreadable('PARTNER_UNKNOWN', 'The partner in whose folder it came has no mapping file');
  const { P_ID: patient, D_ID, CB_ID, REF_CODE: refCode } = statement.fields;
  const address = { type: statement.type, partner, patient, donor: D_ID ?? CB_ID, refCode };
  return { kind: 'emdis', statement, address, origin: { from: 'ecs', at: modifiedAt } };
}

export function describeFault({ field, cause }: FmlFault): string {
  return field && !cause.includes(field) ? `${field} ${cause}` : cause;
}
