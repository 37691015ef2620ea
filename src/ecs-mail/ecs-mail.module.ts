import { Module } from '@nestjs/common';
import { HubTransports } from '../hub/hub-transports';
import { HubModule } from '../hub/hub.module';
import { EcsNodes } from './ecs-nodes';
import { EcsTransport } from './ecs-transport';
import { NodeContexts } from './node-context';

@Module({
  imports: [HubModule],
  providers: [NodeContexts, EcsNodes],
})
export class EcsMailModule {
  constructor(transports: HubTransports, contexts: NodeContexts) {
    transports.add('ecs', (partner) => new EcsTransport(contexts, partner));
  }
}
