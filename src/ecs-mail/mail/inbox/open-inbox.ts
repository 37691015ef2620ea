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
  const { inbox: place } = node;
  const fail = (error: unknown): never => {
    if (place.protocol !== 'file') throw serverFailure('ECS_INBOX_FAILED', place, error);
    throw new Failure('ECS_INBOX_FAILED', `The folder ${place.folder} cannot be used (${errorCode(error)}).`);
  };
  const inbox: Inbox =
    place.protocol === 'file'
      ? new FolderInbox(place.folder, node.waitMs)
      : await SERVED[place.protocol as keyof typeof SERVED].open(place, timeoutMs).catch(fail);
  return {
    list: () => inbox.list().catch(fail),
    fetch: (mail, maxBytes) => inbox.fetch(mail, maxBytes).catch(fail),
    delete: (mail) => inbox.delete(mail).catch(fail),
    close: () => inbox.close().catch(fail),
  };
}
