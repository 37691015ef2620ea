import type { Dice } from '../dice';
import { HUB, type Registry, XB, XC, XD, XE, XG } from '../registries';
import type { Conversation } from './conversation';
import type { Contact, Donor, Patient } from './parties';

/** Who takes part in a conversation. */

/** Version 0 of a fact occurs only in the older archive and the older inventory. */
export const FIRST_VERSION = 1;

const PARTNERS = [
  { registry: XB, weight: 6 },
  { registry: XC, weight: 6 },
  { registry: XD, weight: 3 },
  { registry: XE, weight: 2 },
  { registry: XG, weight: 3 },
];

export function newDonor(owner: Registry, serial: number, cord: boolean): Donor {
  const digits = String(serial).padStart(13, '0');
  const body = `${owner.ion}${digits}`;
  const remainder = [...body].reduce((sum, digit) => ((sum + Number(digit)) * 2) % 37, 0);
  const id = cord ? `${owner.code}CB${serial}` : `${owner.code}${digits}`;
  const connectId = cord ? id : body + String((38 - remainder) % 37).padStart(2, '0');
  const health = { hla: FIRST_VERSION, availability: 0, removed: false, hepatitis: false, typedAtC: false };
  return { id, connectId, owner, cord, imported: Boolean(owner.hasGateway), expiry: 0, ...health };
}

function addDonor(conversation: Conversation, owner: Registry, dice: Dice): Donor {
  const donor = newDonor(owner, conversation.number * 10 + conversation.donors.length, dice.chance(0.3));
  if (!donor.cord && dice.chance(0.12)) donor.imported = false;
  donor.removed = dice.chance(0.3);
  conversation.donors.push(donor);
  for (const id of [donor.id, donor.connectId]) conversation.outside.directory.donors.set(id, conversation);
  return donor;
}

function addPatient(conversation: Conversation, owner: Registry, dice: Dice): Patient {
  const serial = conversation.number * 10 + conversation.patients.length;
  const [id, wmdaId] = [`${owner.code}P${serial}`, 1_000_000 + serial];
  const patient = { conversation, id, wmdaId, owner, hla: FIRST_VERSION, sparse: dice.chance(0.5), contacts: [] };
  conversation.patients.push(patient);
  for (const key of [id, `${owner.ion}P${serial}`, String(wmdaId)]) {
    conversation.outside.directory.patients.set(key, patient);
  }
  return patient;
}

function addPair(patient: Patient, donor: Donor, dice: Dice): void {
  let contact: Contact | undefined = patient.contacts.find(({ registry }) => registry === donor.owner);
  if (!contact) {
    const anonymous = patient.owner === HUB && dice.chance(0.3);
    contact = { patient, registry: donor.owner, anonymous, sent: {}, laboratory: FIRST_VERSION, pairs: [] };
    patient.contacts.push(contact);
  }
  const pair = { contact, donor, requests: [] };
  contact.pairs.push(pair);
  patient.conversation.pairs.push(pair);
}

/** One pair, and often a second that shares its patient or its donor. */
export function cast(conversation: Conversation, dice: Dice): void {
  const partner = () => dice.weighted(PARTNERS)!.registry;
  const hubHasPatient = dice.chance(0.55);
  const first = partner();
  const patient = addPatient(conversation, hubHasPatient ? HUB : first, dice);
  const donor = addDonor(conversation, hubHasPatient ? first : HUB, dice);
  addPair(patient, donor, dice);
  if (dice.chance(0.5)) {
    if (hubHasPatient && dice.chance(0.7)) addPair(patient, addDonor(conversation, partner(), dice), dice);
    else addPair(addPatient(conversation, hubHasPatient ? HUB : partner(), dice), donor, dice);
  }
}
