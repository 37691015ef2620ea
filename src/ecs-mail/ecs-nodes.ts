import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { Mappings } from '../config/mapping';
import type { Lead } from '../database/database';
import { takingTurns } from '../database/taking-turns';
import { InjectMappings } from '../runtime/inject';
import { Worker, WorkerHost } from '../runtime/worker';
import { RunningNode } from './running-node';
import { NodeContexts } from './node-context';

/** A round can be cut off anywhere, so a silent mail server need not delay a stop. */
const STOP_PATIENCE_MS = 2000;

/** Runs the ECS node of every partner with `transport: ecs`. New messages go out through `EcsTransport`. */
@Injectable()
export class EcsNodes extends Worker {
  private nodes: RunningNode[] = [];

  constructor(
    host: WorkerHost,
    @InjectMappings() private readonly mappings: Mappings,
    private readonly contexts: NodeContexts,
  ) {
    super(host, 'ecs');
  }

  override onApplicationBootstrap(): void {
    super.onApplicationBootstrap();
    void this.endFormerTroubles();
  }

  override wake(): void {
    if (this.mappings.partners.some(({ transport }) => transport === 'ecs')) super.wake();
  }

  protected override async stop(): Promise<void> {
    this.stopping = true;
    await this.stopNodes();
    await super.stop();
  }

  protected override async resume(own: Lead): Promise<void> {
    await this.stopNodes();
    const lead = takingTurns(own);
    this.nodes = (await this.contexts.load()).map((context) => new RunningNode(context, lead));
    for (const node of this.nodes) await node.start();
  }

  protected async step(): Promise<boolean> {
    for (const node of this.nodes) {
      if (node.outage) throw node.outage as Error;
      if (!this.stopping) node.tick();
    }
    return false;
  }

  /** No node is left to end the troubles of a partner that has moved to another transport. */
  private async endFormerTroubles(): Promise<void> {
    const { mappings, troubles } = this;
    const byMail = mappings.partners.filter(({ transport }) => transport === 'ecs').map(({ hubCode }) => hubCode);
    for (const { subject } of await troubles.current()) {
      const [worker, partner] = subject.split(' ');
      if (worker === 'ecs' && (partner ? !byMail.includes(partner) : byMail.length === 0)) troubles.end(subject);
    }
  }

  private async stopNodes(): Promise<void> {
    const stopped = Promise.all(this.nodes.map((node) => node.stop()));
    await Promise.race([stopped, sleep(STOP_PATIENCE_MS, undefined, { ref: false })]);
  }
}
