import { errorCode } from '../../../common/error-code';
import { Failure } from '../../../common/failure';
import { serverFailure, TIMEOUT_MS } from '../connection';
import type { EcsNode } from '../node';
import { FolderInbox } from './folder';
import { ImapInbox } from './imap';
import type { Inbox } from './inbox';
import { Pop3Inbox } from './pop3';

const SERVED = { imap: ImapInbox, pop3: Pop3Inbox };

/** Connects and logs in, for one visit. No library's error gets out, since it may quote a password. */
export async function openInbox(node: Pick<EcsNode, 'inbox' | 'waitMs'>, timeoutMs = TIMEOUT_MS): Promise<Inbox> {
  const { inbox: address } = node;
  const fail = (error: unknown): never => {
    if (address.protocol !== 'file') throw serverFailure('ECS_INBOX_FAILED', address, error);
    throw new Failure('ECS_INBOX_FAILED', `The folder ${address.folder} cannot be used (${errorCode(error)}).`);
  };
  const inbox: Inbox =
    address.protocol === 'file'
      ? new FolderInbox(address.folder, node.waitMs)
      : await SERVED[address.protocol as keyof typeof SERVED].open(address, timeoutMs).catch(fail);
  return {
    list: () => inbox.list().catch(fail),
    fetch: (mail, maxBytes) => inbox.fetch(mail, maxBytes).catch(fail),
    delete: (mail) => inbox.delete(mail).catch(fail),
    close: () => inbox.close().catch(fail),
  };
}
