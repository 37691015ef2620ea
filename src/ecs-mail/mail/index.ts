export { composeMail, type Outgoing, splitParts } from './compose';
export type { Fetched, Inbox, Listed } from './inbox/inbox';
export { openInbox } from './inbox/open-inbox';
export { loadEcsNodes } from './load-nodes';
export type { Meta } from './meta';
export type { EcsNode } from './node';
export { type OpenedMail, readMail } from './read-mail';
export { MailSender } from './smtp';
export type { Numbered, Series, Subject } from './subject';
