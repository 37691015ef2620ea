import { Module } from '@nestjs/common';
import { ScheduleModule } from '@nestjs/schedule';
import { EcsNodes } from './ecs/ecs-nodes';
import { HubOutbox } from './hub/http/hub-outbox';
import { HubDelivery } from './hub/hub-delivery';
import { HubIntake } from './hub/hub-intake';
import { SpoolIntake } from './hub/spool-intake';
import { LegacyDelivery } from './legacy/legacy-delivery';
import { MatchLists } from './lists/match-lists';
import { OperatorActions } from './operator/operator-actions';
import { Retention } from './retention/retention';
import { Sweep } from './sweep';
import { Translator } from './translate/translator';
import { Uploader } from './upload/uploader';
import { WmdaClients } from './wmda/wmda-clients';
import { WmdaDelivery } from './wmda/wmda-delivery';
import { WmdaIntake } from './wmda/wmda-intake';

@Module({
  imports: [ScheduleModule.forRoot()],
  providers: [
    Sweep,
    Translator,
    HubIntake,
    SpoolIntake,
    HubDelivery,
    HubOutbox,
    LegacyDelivery,
    EcsNodes,
    WmdaClients,
    WmdaIntake,
    WmdaDelivery,
    MatchLists,
    Uploader,
    Retention,
    OperatorActions,
  ],
  exports: [HubIntake, HubOutbox, Translator, OperatorActions],
})
export class RelayModule {}
