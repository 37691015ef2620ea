import type { Logger } from 'pino';
import { Injectable } from '@nestjs/common';
import type { Mappings, Partner } from '../config/mapping';
import type { Settings } from '../config/settings';
import { HubReceiver } from '../hub/hub-receiver';
import { InjectLog, InjectMappings, InjectSettings } from '../runtime/inject';
import { Signals } from '../runtime/signals';
import { Troubles } from '../runtime/troubles';
import { type EcsNode, loadEcsNodes, type Series } from './mail';
import type { Run } from './queries/counters';

/** One partner's ECS node, as the protocol's steps see it. */
export interface NodeContext {
  partner: Partner;
  node: EcsNode;
  settings: Settings;
  mappings: Mappings;
  log: Logger;
  troubles: Troubles;
  signals: Signals;
  receiver: HubReceiver;
}

/** The nodes of the partners with `transport: ecs`. */
@Injectable()
export class NodeContexts {
  constructor(
    @InjectSettings() private readonly settings: Settings,
    @InjectMappings() private readonly mappings: Mappings,
    @InjectLog() private readonly log: Logger,
    private readonly signals: Signals,
    private readonly troubles: Troubles,
    private readonly receiver: HubReceiver,
  ) {}

  /** Reads their keys anew. */
  async load(): Promise<NodeContext[]> {
    const { settings, mappings, log, troubles, signals, receiver } = this;
    const nodes = await loadEcsNodes(settings, mappings);
    return mappings.partners.flatMap((partner) => {
      const node = nodes.find((one) => one.partner === partner.hubCode);
      return node ? { partner, node, settings, mappings, log, troubles, signals, receiver } : [];
    });
  }
}

export const SERIES: readonly Series[] = ['message', 'document'];

/** The most numbers that are asked for, or sent again, at one time. */
export const MOST_NUMBERS = 100;

export const runOf = ({ partner }: NodeContext, series: Series): Run => ({ partner: partner.hubCode, series });

export function firstIn({ node: { options } }: NodeContext, series: Series): number {
  return series === 'message' ? options.firstMessageIn : options.firstDocumentIn;
}
