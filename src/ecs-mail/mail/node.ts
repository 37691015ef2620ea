import type { EcsMapping } from '../../config/ecs-mapping';
import type { MailFolder, MailServer } from '../../config/mail-server';
import type { Keys } from './keys';

/** What the gateway is to the hub on one partner's behalf. It holds passwords and keys, so never log it. */
export interface EcsNode {
  partner: string;
  /** The names of this node and of the hub's, in subjects and headers. */
  name: string;
  hub: string;
  address: string;
  hubAddress: string;
  options: EcsMapping;
  smtp: MailServer;
  inbox: MailServer | MailFolder;
  keys: Keys;
  /** The longest wait for the rest of a mail in a folder. */
  waitMs: number;
}
