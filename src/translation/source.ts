import { decodeText, DEFAULT_CHARSET } from '../common/charset';
import { summarise } from '../common/failure';
import type { HubChoices, Mappings } from '../config/mapping';
import { choicesFor } from '../config/partners';
import type { ConnectType } from '../config/profile';
import { type FmlItem, readFml, type ReadOptions, type Statement } from '../emdis';
import { parseJson } from '../match-connect/json';
import { readMessage } from './connect/read-message';
import { type Address, addressFromHub, addressFromPartner } from './addressing';
import { foreseeFromHub, foreseeFromPartner } from './facts/foresee';
import { type Outcome, stoppedBy } from './outcome';
import { Hold } from './stops';
import { describeFault, translateFromHub, translateFromPartner } from './translate';
import type { Scene } from './translation';

/** A message as it came, read and ready to be translated. */
export interface Source {
  address: Address;
  /** An inbound message's referenceMessageId. */
  id?: string;
  /** The MSG_ACK that the hub asks for. */
  ackId?: string;
  foresee?(setting: Pick<Scene, 'facts' | 'mappings'>): void;
  translate(setting: Omit<Scene, 'partner'>): Outcome;
  /** A statement of the hub's with a sound address, which may belong on EMDIS. */
  item?: FmlItem & { statement: Statement };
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

export function unreadable(code: string, cause: string): Source {
  const fault = new Hold(code, cause);
  return { address: { type: 'unknown', fault }, translate: () => stoppedBy(fault) };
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
export function hubSource(item: FmlItem, mappings: Mappings, folder?: string): Source {
  const { statement, fault, encoding } = item;
  if (!statement)
    return unreadable(fault?.code ?? 'FML_SYNTAX', fault ? `Line ${fault.line}: ${describeFault(fault)}` : '');
  const address = addressFromHub(statement, mappings, folder);
  return {
    address,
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

/** `bytes` is one `{originalMessage, metaInformation}`. */
export function partnerSource(bytes: Buffer, type: ConnectType | undefined, mappings: Mappings): Source {
  try {
    const message = readMessage(parseJson(decodeText(bytes).text), type, mappings.profiles);
    const address = addressFromPartner(type, message, mappings);
    return {
      address,
      id: message.id,
      foresee: (setting) => foreseeFromPartner(message, address, setting),
      translate: (setting) => translateFromPartner(type, message, address, setting),
    };
  } catch (error) {
    const { code, cause } = summarise(error);
    return unreadable(code, cause);
  }
}
