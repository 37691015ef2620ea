import { Module } from '@nestjs/common';
import { ApiModule } from '../api/api.module';
import { ConsoleModule } from '../console/console.module';
import { DataProtectionModule } from '../data-protection/data-protection.module';
import { EcsMailModule } from '../ecs-mail/ecs-mail.module';
import { HubModule } from '../hub/hub.module';
import { JournalModule } from '../journal/journal.module';
import { MatchListsModule } from '../match-lists/match-lists.module';
import { MonitoringModule } from '../monitoring/monitoring.module';
import { RepairsModule } from '../repairs/repairs.module';
import { UploadModule } from '../upload/upload.module';
import { WmdaModule } from '../wmda/wmda.module';

@Module({
  imports: [
    JournalModule,
    HubModule,
    WmdaModule,
    EcsMailModule,
    MatchListsModule,
    UploadModule,
    RepairsModule,
    DataProtectionModule,
    MonitoringModule,
    ApiModule,
    ConsoleModule,
  ],
})
export class AppModule {}
