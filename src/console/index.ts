import { AttachmentsController } from '../api/attachments/attachments.controller';
import { AssetsController } from './assets.controller';
import { DetailsController } from './details.controller';
import { FilesController } from './files.controller';
import { ListsController } from './lists.controller';
import { SessionGuard } from './session/session-guard';
import { Sessions } from './session/sessions';
import { SignInController } from './session/sign-in.controller';

export const CONSOLE_CONTROLLERS = [
  AssetsController,
  SignInController,
  ListsController,
  DetailsController,
  FilesController,
];
export const CONSOLE_PROVIDERS = [Sessions, SessionGuard, AttachmentsController];
