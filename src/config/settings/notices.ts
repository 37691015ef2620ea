import type { z } from 'zod';
import type { Mistake } from '../config-error';
import { mailAddress } from '../ecs-mapping';
import { parseMailUrl } from '../mail-server';
import { text } from '../scalars';
import { url } from './wmda';

export const isMailUrl = (address: string): boolean => /^smtps?:/i.test(address);

function isTarget(address: string): boolean {
  try {
    return isMailUrl(address) ? !!parseMailUrl(address) : url.safeParse(address).success;
  } catch {
    return false;
  }
}

export const noticeSettings = {
  BRIDGE_NOTIFY_URL: text
    .refine(isTarget, 'Write an https:// URL, or smtp(s)://user:password@host:port. http:// is for loopback only.')
    .optional()
    .meta({
      secret: true,
      description: 'Where [notices](../operations.md#notices) go: a webhook, or `smtp(s)://user:password@host:port`.',
    }),
  BRIDGE_NOTIFY_TO: text
    .refine(
      (list) => list.split(',').every((address) => mailAddress.safeParse(address).success),
      'Write mail addresses, with commas between them.',
    )
    .optional()
    .describe('The addresses that get notices by mail, with commas between them.'),
  BRIDGE_NOTIFY_FROM: mailAddress.optional().describe('The sender of those mails. Unset: the first of the addresses.'),
};

export type NoticeSettings = z.output<z.ZodObject<typeof noticeSettings>>;

export function noticeMistakes({ BRIDGE_NOTIFY_URL: target = '', BRIDGE_NOTIFY_TO: to }: NoticeSettings): Mistake[] {
  const cause = 'It is not set, though BRIDGE_NOTIFY_URL names a mail server.';
  return isMailUrl(target) && !to ? [{ key: 'BRIDGE_NOTIFY_TO', cause, remedy: 'Set it to a mail address.' }] : [];
}
