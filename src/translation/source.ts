import { decodeText } from '../common/charset';
import { summarise } from '../common/failure';
import type { HubChoices, Mappings } from '../config/mapping';
import type { ConnectType } from '../config/profile';
import { type FmlItem, readFml, type ReadOptions } from '../emdis';
import { parseJson } from '../match-connect/json';
import { readMessage } from './connect/read-message';
import { type Address, addressFromHub, addressFromPartner } from './addressing';
import { type Outcome, stoppedBy } from './outcome';
import { Hold } from './stops';
import { describeFault, translateFromHub, translateFromPartner } from './translate';
import type { Scene } from './translation';

/** A message as it came, read and ready to be translated. */
export interface Source {
  address: Address;
  /** An inbound message's referenceMessageId. */
  id?: string;
  translate(setting: Omit<Scene, 'partner'>): Outcome;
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

/** `folder` is the partner whose `to_XX` it came from. */
export function hubSource({ statement, fault }: FmlItem, mappings: Mappings, folder?: string): Source {
  if (!statement)
    return unreadable(fault?.code ?? 'FML_SYNTAX', fault ? `Line ${fault.line}: ${describeFault(fault)}` : '');
  const address = addressFromHub(statement, mappings, folder);
  return { address, translate: (setting) => translateFromHub(statement, address, setting, fault) };
}

/** Reads one statement again from the bytes that the journal kept. */
export function rereadStatement(
  bytes: Buffer,
  encoding: string | undefined,
  mappings: Mappings,
  folder?: string,
): FmlItem | undefined {
  const choices = mappings.partners.find(({ hubCode }) => hubCode === folder) ?? mappings.local;
  const [item, another] = readFml(bytes, { ...fmlOptions(choices), encoding });
  return another ? undefined : item;
}

/** `bytes` is one `{originalMessage, metaInformation}`. */
export function partnerSource(bytes: Buffer, type: ConnectType | undefined, mappings: Mappings): Source {
  try {
    const message = readMessage(parseJson(decodeText(bytes).text), type, mappings.profiles);
    const address = addressFromPartner(type, message, mappings);
    return { address, id: message.id, translate: (setting) => translateFromPartner(type, message, address, setting) };
  } catch (error) {
    const { code, cause } = summarise(error);
    return unreadable(code, cause);
  }
}
