import type { Conversation, Event } from '../model/conversation';
import type { DonorFacts, Message } from '../model/message';
import type { Contact, Pair } from '../model/parties';
import type { Registry } from '../registries';
import { donorAllele, expiryDay, patientAllele, street } from '../wire/values';

/** The facts that have versions, each as one receiver gets to know it. */

export interface Fact {
  name: string;
  receiver: Registry;
  contact: Contact;
  pair?: Pair;
  /** The version that a message gives, if any. */
  versionIn(message: Message): number | undefined;
  show(version: number): string;
}

export const showAvailability = (version: number) => ['available', 'TU or DE', 'available again'][version]!;

export function patientHla(contact: Contact): Fact {
  const versionIn = (message: Message) =>
    message.contact.patient === contact.patient ? message.patientHla : undefined;
  return {
    name: `the HLA of ${contact.patient.id}`,
    receiver: contact.registry,
    contact,
    versionIn,
    show: patientAllele,
  };
}

export function laboratory(contact: Contact): Fact {
  const versionIn = (message: Message) => (message.contact === contact ? message.laboratory : undefined);
  return { name: 'the laboratory', receiver: contact.registry, contact, versionIn, show: street };
}

export function donorFacts(pair: Pair): Fact[] {
  const { donor, contact } = pair;
  const fact = (what: string, read: (facts?: DonorFacts) => number | undefined, show: Fact['show']): Fact => ({
    name: `the ${what} of ${donor.id} for ${contact.patient.id}`,
    receiver: contact.patient.owner,
    contact,
    pair,
    versionIn: (message) => (message.pair === pair ? read(message.donorFacts) : undefined),
    show,
  });
  return [
    fact('HLA', (facts) => facts?.hla, donorAllele),
    fact('status', (facts) => facts?.availability, showAvailability),
  ];
}

/** As a reservation response gives it. A hub's DONOR_CB has the donor's own end date, which may differ. */
function expiry(pair: Pair): Fact {
  const { donor, contact } = pair;
  return {
    name: `the last day of the reservation of ${donor.id}`,
    receiver: contact.patient.owner,
    contact,
    pair,
    versionIn: (message) => (message.pair === pair && message.yes ? message.expiry : undefined),
    show: expiryDay,
  };
}

export function allFacts({ patients, pairs }: Conversation): Fact[] {
  const contacts = patients.flatMap((patient) => patient.contacts);
  return [...contacts.map(patientHla), ...contacts.map(laboratory), ...pairs.flatMap(donorFacts), ...pairs.map(expiry)];
}

export type Telling = Event & { version: number };

function tellings(events: Event[], fact: Fact): Telling[] {
  return events.flatMap((event) => {
    const version = fact.versionIn(event.message);
    return version === undefined ? [] : { ...event, version };
  });
}

export function timesSaid({ said }: Conversation, fact: Fact): Telling[] {
  return tellings(said, fact).filter(({ by }) => by !== fact.receiver);
}

/** What the receiver has taken, in order. A model partner keeps a list for each network. */
export function timesHeard({ heard }: Conversation, fact: Fact): Telling[][] {
  const taken = tellings(heard, fact).filter(({ by, denied }) => by === fact.receiver && !denied);
  return [...new Set(taken.map(({ way }) => way))].map((way) => taken.filter((one) => one.way === way));
}

/** The newest that the receiver has on either network, or -1. */
export function versionKnown(conversation: Conversation, fact: Fact): number {
  return Math.max(-1, ...timesHeard(conversation, fact).map((list) => list.at(-1)!.version));
}

export function newest(list: { version: number }[]): number {
  return Math.max(-1, ...list.map(({ version }) => version));
}
