import { Module } from '@nestjs/common';
import { ApiModule } from '../api/api.module';
import { AttachmentsController } from '../api/attachments/attachments.controller';
import { MonitoringModule } from '../monitoring/monitoring.module';
import { RepairsModule } from '../repairs/repairs.module';
import { AssetsController } from './assets.controller';
import { DetailsController } from './details.controller';
import { FilesController } from './files.controller';
import { ListsController } from './lists.controller';
import { MendingPagesController } from './mending.controller';
import { PartnerPagesController } from './partners.controller';
import { RequestListsController } from './requests.controller';
import { SessionGuard } from './session/session-guard';
import { Sessions } from './session/sessions';
import { SignInController } from './session/sign-in.controller';
import { SignOnController } from './session/sign-on.controller';

@Module({
  imports: [ApiModule, RepairsModule, MonitoringModule],
  controllers: [
    AssetsController,
    SignInController,
    SignOnController,
    ListsController,
    RequestListsController,
    PartnerPagesController,
    DetailsController,
    MendingPagesController,
    FilesController,
  ],
  providers: [Sessions, SessionGuard, AttachmentsController],
})
export class ConsoleModule {}
