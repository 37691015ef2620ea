import { Module } from '@nestjs/common';
import { ScheduleModule } from '@nestjs/schedule';
import { EcsNodes } from '../ecs-mail/ecs-nodes';
import { HubOutbox } from '../hub/http/hub-outbox';
import { HubDelivery } from '../hub/hub-delivery';
import { HubIntake } from '../hub/hub-intake';
import { SpoolIntake } from '../hub/spool/spool-intake';
import { LegacyDelivery } from '../hub/legacy/legacy-delivery';
import { MatchLists } from '../match-lists/match-lists';
import { OperatorActions } from '../repairs/operator-actions';
import { Retention } from '../data-protection/retention/retention';
import { Sweep } from '../runtime/sweep';
import { Translator } from '../journal/translator';
import { Uploader } from '../upload/uploader';
import { WmdaClients } from '../wmda/wmda-clients';
import { WmdaDelivery } from '../wmda/wmda-delivery';
import { WmdaIntake } from '../wmda/wmda-intake';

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
