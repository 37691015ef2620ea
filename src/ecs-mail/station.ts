import type { Partner } from '../config/mapping';
import { type EcsNode, loadEcsNodes, type Series } from './mail';
import type { Run } from './queries/counters';
import type { Runtime } from '../runtime/runtime';

/** One partner's ECS node, as the protocol's steps see it. */
export interface Station {
  runtime: Runtime;
  partner: Partner;
  node: EcsNode;
}

export const SERIES: readonly Series[] = ['message', 'document'];

/** The most numbers that are asked for, or sent again, at one time. */
export const MOST_NUMBERS = 100;

export async function stationsOf(runtime: Runtime): Promise<Station[]> {
  const { settings, mappings } = runtime;
  const nodes = await loadEcsNodes(settings, mappings);
  return mappings.partners.flatMap((partner) => {
    const node = nodes.find((one) => one.partner === partner.hubCode);
    return node ? { runtime, partner, node } : [];
  });
}

export const runOf = ({ partner }: Station, series: Series): Run => ({ partner: partner.hubCode, series });

export function firstIn({ node: { options } }: Station, series: Series): number {
  return series === 'message' ? options.firstMessageIn : options.firstDocumentIn;
}
