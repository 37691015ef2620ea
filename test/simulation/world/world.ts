import { join } from 'node:path';
import { onCleanUp } from '../../support/cleanup';
import type { Conversation, Entry, Outside, Way } from '../model/conversation';
import { Directory } from '../model/directory';
import { hear } from '../model/hearing';
import type { DonorFacts, Message } from '../model/message';
import type { Donor, Pair } from '../model/parties';
import { HUB, partnersOf, type Registry, XG } from '../registries';
import { writeInventory } from '../wire/inventory';
import { readEmdis } from '../wire/read-emdis';
import { donorAllele } from '../wire/values';
import { writeEmdis, writePayer } from '../wire/write-emdis';
import { Gateway } from './gateway';
import { Spool } from './spool';
import { Uploads } from './uploads';
import { Wmda } from './wmda';

export const HOUR = 3_600_000;
const OPERATORS = 4;

/** The gateways and all that surrounds them. */
export class World implements Outside {
  readonly directory = new Directory();
  readonly wmda = new Wmda(this.directory, () => this.now());
  readonly gateways: Gateway[] = [];
  round = -1;
  phase = 0;
  /** The inventories that are to be imported while the gateway is down, by the time of their snapshot. */
  readonly exports = new Map<number, [Donor, DonorFacts][]>();
  private oldEcs!: Spool;
  private uploads!: Uploads;
  private time = 0;
  private collected = 0;
  private readonly calls = new Map<Conversation, (() => Promise<void>)[]>();
  private readonly listedBy = new WeakMap<Entry, Gateway>();

  async prepare(program: string, withSecondGateway: boolean): Promise<void> {
    await this.wmda.start();
    onCleanUp(() => this.wmda.stop());
    const gateway = new Gateway(HUB, program);
    this.gateways.push(gateway, ...(withSecondGateway ? [new Gateway(XG, program)] : []));
    this.oldEcs = new Spool(join(gateway.home, 'ecs'), partnersOf(HUB), 'from');
    this.uploads = await Uploads.open(gateway.home);
    const more = { BRIDGE_LEGACY_SPOOL_DIR: this.oldEcs.root, ...this.uploads.settings };
    for (const one of this.gateways)
      await one.prepare({ ...this.wmda.settingsFor(one.hub), ...(one === gateway && more) });
  }

  /** Sets the time that messages are dated with. It stands still between two beats. */
  setClock(hoursBack: number): void {
    // Two beats must differ in time even after a file system has rounded it, and neither may lie in the future.
    while (Date.now() - hoursBack * HOUR < this.time + 3);
    this.time = Date.now() - hoursBack * HOUR;
  }

  letASecondPass(): void {
    this.time += 1000;
  }

  now(): number {
    return this.time;
  }

  sendPayers(): void {
    for (const { hub, spool } of this.gateways) {
      for (const partner of partnersOf(hub)) spool.write(partner, writePayer(hub, partner), this.now());
    }
  }

  send(from: Registry, to: Registry, way: Way, messages: Message[]): void {
    if (way === 'connect') for (const message of messages) this.wmda.post(from, to, message);
    else if (way === 'emdis') this.oldEcs.write(from, writeEmdis(from, to, messages), this.now());
    else this.gatewayOf(from).spool.write(to, writeEmdis(from, to, messages), this.now());
  }

  untaken(): number {
    return this.gateways.reduce((sum, { spool }) => sum + spool.untaken, this.oldEcs.untaken + this.wmda.queued);
  }

  /** Hands every side what has come for it, and gives the count of all that ever has. */
  async collect(): Promise<number> {
    const { directory } = this;
    for (const { partner, fml } of this.oldEcs.collect()) {
      this.collected++;
      for (const message of readEmdis(directory, HUB, partner, fml)) hear(partner, 'emdis', message);
    }
    for (const { to, message } of this.wmda.delivered.splice(0)) hear(to, 'connect', message);
    for (const { hub, spool } of this.gateways) {
      for (const { partner, fml } of spool.collect()) {
        this.collected++;
        for (const message of readEmdis(directory, partner, hub, fml)) hear(hub, 'spool', message);
      }
    }
    for (const { id, facts } of await this.uploads.collect()) this.noteUpload(id, facts, true);
    return this.collected;
  }

  export(donor: Donor, facts: DonorFacts): void {
    const listed = this.exports.get(this.now()) ?? [];
    this.exports.set(this.now(), listed);
    listed.push([donor, facts]);
    this.noteUpload(donor.id, facts, false);
  }

  async importExports(): Promise<void> {
    const files = [...this.exports].map(([time, listed]) => [`${time}.xml`, writeInventory(HUB.ion, time, listed)]);
    if (files.length > 0) await this.gatewayOf(HUB).import('exports', Object.fromEntries(files));
  }

  touchRow(pair: Pair, status?: 'RS'): void {
    this.wmda.search.touch(pair, status);
  }

  link({ id, connectId, owner }: Donor): void {
    const conversation = this.directory.donors.get(id)!;
    this.queueCall(conversation, async () => {
      const { status, body } = await this.gatewayOf(owner).post('donors/link', { donorId: id, grid: connectId });
      if (status >= 300) conversation.narrate(`  link-donor fails with ${body.code}`);
    });
  }

  /** What cannot be retried is discarded, as the runbook says. */
  operate(conversation: Conversation, remedy: 'retry' | 'discard', entry: Entry): void {
    const call = async (action: typeof remedy): Promise<void> => {
      conversation.narrate(`The operator runs ${action} on the ${entry.type} that is held as ${entry.code}.`);
      const reason = action === 'discard' ? { reason: 'Given up' } : undefined;
      const { status, body } = await this.listedBy.get(entry)!.post(`messages/${entry.id}/${action}`, reason);
      if (status < 300) return conversation.noteMishap(action === 'retry' ? 'retried' : 'discarded');
      conversation.narrate(`  that is refused with ${body.code}`);
      if (action === 'retry') await call('discard');
    };
    this.queueCall(conversation, () => call(remedy));
  }

  /** Makes the operator's calls, those of one conversation in their order. */
  async letOperatorAct(): Promise<void> {
    const lists = [...this.calls.values()];
    this.calls.clear();
    const work = async () => {
      while (lists.length > 0) for (const call of lists.shift()!) await call();
    };
    await Promise.all(Array.from({ length: OPERATORS }, work));
  }

  /** Shows the operator of each conversation what is held for it. */
  async listHeld(conversations: Conversation[]): Promise<void> {
    for (const conversation of conversations) conversation.held = [];
    for (const gateway of this.gateways) {
      for (const entry of await gateway.entries('state=held')) {
        const { patient, donor, refCode, referenceMessageId } = entry;
        this.listedBy.set(entry, gateway);
        this.directory.conversationOf([patient, donor, refCode, referenceMessageId])?.held.push(entry);
      }
    }
  }

  private queueCall(conversation: Conversation, call: () => Promise<void>): void {
    this.calls.set(conversation, [...(this.calls.get(conversation) ?? []), call]);
  }

  private gatewayOf(hub: Registry): Gateway {
    return this.gateways.find((gateway) => gateway.hub === hub)!;
  }

  private noteUpload(donorId: string, facts: DonorFacts, diff: boolean): void {
    const conversation = this.directory.donors.get(donorId)!;
    const record = `${donorId} (${donorAllele(facts.hla!)}, ${facts.status}, HBsAg ${facts.hepatitis ? 'P' : 'N'})`;
    conversation.uploaded.push({ ...conversation.now(), facts, diff });
    conversation.narrate(diff ? `  a DIFF file has ${record}` : `XA exports ${record}, and the operator imports that.`);
  }
}
