import { decodeText, DEFAULT_CHARSET } from '../../common/charset';
import { summarise } from '../../common/failure';
import type { HubChoices, Mappings } from '../../config/mapping';
import { choicesFor } from '../../config/partners';
import type { ConnectType } from '../../config/profile';
import {
  checkStatement,
  type FmlItem,
  ifSound,
  MESSAGE_TYPES,
  readFml,
  type ReadOptions,
  type Statement,
} from '../../emdis';
import { parseJson } from '../../match-connect/json';
import { type Address, addressFromHub, addressFromPartner } from './addressing';
import { readMessage } from '../../match-connect/read-message';
import type { DonorUpdate, HeldUpdate } from '../facts/facts';
import { foreseeFromHub, foreseeFromPartner } from './prefetch';
import type { Version } from '../facts/version';
import { BEHIND } from '../facts/lanes';
import { type Outcome, stoppedBy } from '../core/outcome';
import { Hold } from '../fields/stops';
import { describeFault, translateFromHub, translateFromPartner } from './translate';
import type { Scene } from '../core/translation';

/** A message as it came, read and ready to be translated. */
export interface Source {
  address: Address;
  /** An inbound message's referenceMessageId. */
  id?: string;
  /** The folder or queue that it came through, and the time that this gives it. */
  origin?: { from: string; at?: number };
  /** The patients whose PAT_UPD it is, or seems to contain. */
  updates?: { patients: readonly string[]; statement?: Statement };
  /** The MSG_ACK that the hub asks for. */
  ackId?: string;
  foresee?(setting: Pick<Scene, 'facts' | 'mappings'>): void;
  translate(setting: Omit<Scene, 'partner'>): Outcome;
  /** A statement of the hub's with a sound address, which may belong on EMDIS. */
  item?: FmlItem & { statement: Statement };
}

/** When the sender said it. A time in the future counts as the time of receipt. */
export function versionOfSource({ origin }: Source, { id, receivedAt, lastCode }: Received): Version {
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
  code: string,
  cause: string,
  patients: readonly string[] = [],
  folder?: string,
  modifiedAt?: number,
): Source {
  const fault = new Hold(code, cause);
  const updates = patients.length > 0 ? { patients } : undefined;
  return {
    address: { type: 'unknown', fault },
    origin: hubOrigin(folder, modifiedAt),
    updates,
    translate: () => stoppedBy(fault),
  };
}

/** The two bytes of a UTF-8 letter, read as Windows-1252. */
const GARBLED = /[\xc3-\xc5][\xa0-\xbf\u0152-\u2122]/;

/** One stray byte makes a UTF-8 file pass for Latin-1. Garbled accents are no reason to stop a request. */
function noteGarbled(outcome: Outcome, { fields }: Statement, encoding: string): Outcome {
  const names =
    encoding === DEFAULT_CHARSET ? Object.keys(fields).filter((name) => GARBLED.test(fields[name] ?? '')) : [];
  if (names.length === 0) return outcome;
  const note = `The file seems to mix UTF-8 and Latin-1: check the accents in ${names.join(', ')}`;
  return { ...outcome, account: { ...outcome.account, notes: [...(outcome.account?.notes ?? []), note] } };
}

/** `folder` is the partner whose `to_XX` it came from. */
export function hubSource(item: FmlItem, mappings: Mappings, folder?: string, modifiedAt?: number): Source {
  const { statement, fault, encoding } = item;
  if (!statement) {
    const cause = fault ? `Line ${fault.line}: ${describeFault(fault)}` : '';
    return unreadable(fault?.code ?? 'FML_SYNTAX', cause, patientsUpdatedIn(item.bytes, mappings), folder, modifiedAt);
  }
  const address = addressFromHub(statement, mappings, folder);
  return {
    address,
    origin: hubOrigin(folder, modifiedAt),
    updates:
      statement.type === 'PAT_UPD' && address.patient
        ? { patients: [address.patient], statement: checkStatement(statement).statement }
        : undefined,
    ackId: statement.fields.ACK_ID,
    item: address.fault ? undefined : { ...item, statement },
    foresee: fault || address.fault ? undefined : (setting) => foreseeFromHub(statement, address, setting),
    translate: (setting) => noteGarbled(translateFromHub(statement, address, setting, fault), statement, encoding),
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

/** `bytes` is one `{originalMessage, metaInformation}`. */
export function partnerSource(bytes: Buffer, type: ConnectType | undefined, mappings: Mappings): Source {
  try {
    const message = readMessage(parseJson(decodeText(bytes).text), type, mappings.profiles);
    const address = addressFromPartner(type, message, mappings);
    return {
      address,
      id: message.id,
      origin: { from: 'wmda', at: instantOf(message.deliveredAt) },
      foresee: (setting) => foreseeFromPartner(message, address, setting),
      translate: (setting) => translateFromPartner(type, message, address, setting),
    };
  } catch (error) {
    const { code, cause } = summarise(error);
    return unreadable(code, cause);
  }
}

type Received = Omit<Scene['entry'], 'expired'>;

/** A DONOR_CB, as a result before it sees it. One that will be refused in its turn is of no use to the result. */
export function donorUpdateOf(source: Source, entry: Received): DonorUpdate | undefined {
  const {
    item,
    address: { type, lane, donor },
  } = source;
  const statement = type === 'DONOR_CB' && item && !item.fault ? ifSound(item.statement) : undefined;
  return statement && lane && donor
    ? { id: entry.id, lane, donor, statement, version: versionOfSource(source, entry) }
    : undefined;
}

/** A held message, as the requests of the patients whom it updates see it. */
export function heldUpdatesOf(source: Source, entry: Received): HeldUpdate[] {
  const { patients = [], statement } = source.updates ?? {};
  return patients.map((patient) => ({ id: entry.id, patient, statement, version: versionOfSource(source, entry) }));
}
