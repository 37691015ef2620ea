import { FIRST_VERSION, newDonor } from '../model/cast';
import type { Conversation } from '../model/conversation';
import { factsOf, type Message } from '../model/message';
import type { Contact } from '../model/parties';
import { HUB, type Registry, XD } from '../registries';
import type { Player } from '../steps/player';
import { type Listed, writeInventory } from '../wire/inventory';
import { writeEmdis } from '../wire/write-emdis';
import type { Gateway } from './gateway';
import { HOUR } from './world';

/** The archives and inventories from before the first round. Each comes in two ages, which are imported in either order. */

const DAY = 24 * HOUR;
const AGES = [
  { version: FIRST_VERSION - 1, status: 'STP', archived: 400 * DAY, exported: 5 * DAY },
  { version: FIRST_VERSION, status: 'ACT', archived: 30 * DAY, exported: 3 * DAY },
];
/** Donors whom nobody asks for, so that an inventory contradicts `donorIdFromGrid` however few conversations there are. */
const BYSTANDERS = 30;

interface Import {
  /** By age. */
  inventories: Listed[][];
  files: Record<string, string>;
}

function header({ code }: Registry, age: number): string {
  return `Subject: EMDIS:${code}:1\nDate: ${new Date(Date.now() - age).toUTCString()}\n\n`;
}

function archive(conversation: Conversation, contact: Contact, age: number): Record<string, string> {
  const { version, status, archived } = AGES[age]!;
  const messages: Message[] = [
    { kind: 'patient', contact, patientHla: version },
    { kind: 'status', contact, status },
  ];
  if (version === FIRST_VERSION) {
    contact.sent = { hla: version, status };
    if (contact.registry === XD) contact.searchOnEmdisUntil = Infinity;
    for (const message of messages) {
      conversation.said.push({ ...conversation.now(), message, by: HUB, way: 'spool' });
      conversation.heard.push({ ...conversation.now(), message, by: contact.registry, way: 'emdis' });
    }
  }
  const name = `mboxes/out_${contact.registry.code}/${age}${String(contact.patient.wmdaId).padStart(9, '0')}.msg`;
  return { [name]: header(HUB, archived) + writeEmdis(HUB, contact.registry, messages) };
}

/** A request does not say that its D_ID is a cord unit's, so the gateway must have seen the unit before. */
function cordsOffered({ pairs }: Conversation, hub: Registry): [string, string][] {
  return pairs
    .filter(({ donor, contact }) => donor.cord && contact.patient.owner === hub)
    .map((pair) => {
      const { donor, contact } = pair;
      const offer: Message = { kind: 'donor', contact, pair, donorFacts: factsOf(donor) };
      const name = `mboxes/in_fml/${contact.patient.wmdaId}-${donor.id}.fml`;
      return [name, header(donor.owner, AGES[1]!.archived) + writeEmdis(donor.owner, hub, [offer])];
    });
}

function addPast({ conversation, dice }: Player, { hub }: Gateway, imports: Import[]): void {
  const newerFirst = dice.chance(0.5);
  const importOf = (age: number) => imports[hub !== HUB ? 0 : newerFirst ? 1 - age : age]!;
  const order = newerFirst ? 'the newer one first' : 'the older one first';
  for (const donor of conversation.donors.filter(({ owner }) => owner === hub)) {
    conversation.narrate(
      donor.imported ? `${donor.id} is in two inventories, imported ${order}.` : `${donor.id} is in no inventory.`,
    );
    if (!donor.imported) continue;
    AGES.forEach(({ version }, age) =>
      importOf(age).inventories[age]!.push([donor, { ...factsOf(donor), hla: version }]),
    );
    if (hub === HUB) conversation.uploaded.push({ ...conversation.now(), facts: factsOf(donor), diff: false });
  }
  Object.assign(importOf(1).files, Object.fromEntries(cordsOffered(conversation, hub)));
  for (const contact of hub === HUB ? conversation.patients.flatMap(({ contacts }) => contacts) : []) {
    if (!contact.registry.kept || !dice.chance(0.35)) continue;
    const what = `${contact.patient.id} as sent to ${contact.registry.code}`;
    conversation.narrate(
      `Two archives have ${what}: STP with 13:01, and later ACT with 13:02. They are imported ${order}.`,
    );
    AGES.forEach((_, age) => Object.assign(importOf(age).files, archive(conversation, contact, age)));
  }
}

export async function importPast(gateways: Gateway[], players: Player[]): Promise<void> {
  const importAll = async (gateway: Gateway) => {
    const imports: Import[] = AGES.map(() => ({ inventories: [[], []], files: {} }));
    for (let serial = 1; serial <= BYSTANDERS; serial++) {
      const donor = newDonor(gateway.hub, 900_000_000 + serial, false);
      imports[0]!.inventories[1]!.push([donor, factsOf(donor)]);
    }
    for (const player of players) addPast(player, gateway, imports);
    for (const [index, { inventories, files }] of imports.entries()) {
      for (const [age, listed] of inventories.entries()) {
        const snapshot = Date.now() - AGES[age]!.exported;
        if (listed.length > 0) files[`inventory-${age}.xml`] = writeInventory(gateway.hub.ion, snapshot, listed);
      }
      if (Object.keys(files).length > 0) await gateway.import(`past-${index}`, files);
    }
  };
  await Promise.all(gateways.map(importAll));
}
