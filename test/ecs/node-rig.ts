import 'reflect-metadata';
import { pino } from 'pino';
import { z } from 'zod';
import { localSchema, type Mappings, partnerSchema } from '../../src/config/mapping';
import type { Settings } from '../../src/config/settings';
import { ecsSettings } from '../../src/config/settings/ecs';
import { hubSettings } from '../../src/config/settings/hub';
import type { Lead } from '../../src/database/database';
import { EcsNodes } from '../../src/ecs-mail/ecs-nodes';
import { EcsTransport } from '../../src/ecs-mail/ecs-transport';
import { NodeContexts } from '../../src/ecs-mail/node-context';
import { appendEntries } from '../../src/journal/journal';
import { Rig } from '../hub/rig';
import { Runtime } from '../support/runtime';
import { until } from '../support/until';
import { HubPeer } from './peer';

/** XB's node in the test's own process, with a POP3 inbox and without translation. */
export class NodeRig {
  private runtime!: Runtime;
  private worker?: ReturnType<Rig['start']>;

  private constructor(
    readonly rig: Rig,
    readonly peer: HubPeer,
  ) {}

  static async start(ecs: Record<string, string> = {}, env: Record<string, string> = {}): Promise<NodeRig> {
    const node = new NodeRig(await Rig.create(), await HubPeer.start({ inbox: 'pop3' }));
    await node.restart(ecs, env);
    return node;
  }

  async restart(ecs: Record<string, string> = {}, env: Record<string, string> = {}, transport = 'ecs'): Promise<void> {
    await this.worker?.stop();
    const given = z.object({ ...hubSettings, ...ecsSettings }).parse({ ...this.peer.env, ...env });
    const settings = { ...given, BRIDGE_POLL_MS: 20, BRIDGE_RETRY_MS: 20, BRIDGE_RETRY_MAX_MS: 40 } as Settings;
    const mappings = {
      local: localSchema.parse({ hubCode: 'XA', ion: '9991' }),
      partners: [partnerSchema.parse({ hubCode: 'XB', ion: '9992', transport, ecs })],
    } as unknown as Mappings;
    const log = pino({}, { write: (line) => this.rig.logs.push(JSON.parse(line)) });
    this.runtime = new Runtime(settings, mappings, this.rig.database, log);
    this.worker = this.rig.start(() => this.runtime.get(EcsNodes));
  }

  async troubles(): Promise<string[]> {
    return (await this.runtime.troubles.current()).map(({ code }) => code);
  }

  /** Mails a message to the hub as the delivery does, and gives its entry's id. */
  async deliver(text: string): Promise<string> {
    const { database } = this.rig;
    const made = { queue: 'hub', direction: 'inbound', type: 'TXT_MSG', partner: 'XB', context: {} } as const;
    const [id] = await appendEntries(database, [{ ...made, content: Buffer.from(text, 'latin1') }]);
    const entries = (await this.rig.entries()).filter((entry) => entry.id === id);
    await new EcsTransport(this.runtime.get(NodeContexts), this.runtime.mappings.partners[0]!).send(
      database as unknown as Lead,
      entries,
    );
    await database.query("UPDATE journal SET state = 'done' WHERE id = $1", [id]);
    return id!;
  }

  /** Waits until the node has stored and deleted every mail. */
  async read(): Promise<void> {
    await until('an empty inbox', () => this.peer.servers.mailsOf(this.peer.nodeKey.address).length === 0);
  }

  /** The REF_CODEs that were passed on, in order. */
  async passed(): Promise<string[]> {
    return (await this.rig.entries()).flatMap(({ state, refCode }) => (state === 'pending' && refCode) || []);
  }

  async held(): Promise<(string | undefined)[]> {
    return (await this.rig.entries()).filter(({ state }) => state === 'held').map(({ code }) => code);
  }

  /** The `seq_num` of each meta mail of that type from the node. */
  async said(type: string): Promise<string[]> {
    return (await this.peer.metas()).filter(({ msg_type }) => msg_type === type).map(({ seq_num }) => seq_num!);
  }

  async says(type: string, number: string, times = 1): Promise<void> {
    const count = async () => (await this.said(type)).filter((said) => said === number).length;
    await until(`${type} ${number}`, async () => (await count()) >= times);
  }

  /** The subjects of the node's numbered mails, without `EMDIS:XB:`. */
  mailed(): string[] {
    return this.peer.servers.accepted.flatMap(({ subject }) => /^EMDIS:XB:(.+)/.exec(subject)?.[1] ?? []);
  }
}
