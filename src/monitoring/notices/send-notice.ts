import { request } from 'undici';
import { errorCode } from '../../common/error-code';
import { Failure, summarise } from '../../common/failure';
import { type MailServer, parseMailUrl } from '../../config/mail-server';
import { isMailUrl, type NoticeSettings } from '../../config/settings/notices';
import { MailSender } from '../../ecs-mail/mail';
import { nodemailer } from '../../ecs-mail/mail/libraries';
import type { Connections } from '../../runtime/connections';
import type { Problem } from '../health/problem';

/** What a webhook gets. Chat systems show its `text`. */
export interface Notice {
  hub: string;
  subject: string;
  text: string;
  problems: Pick<Problem, 'kind' | 'text' | 'count'>[];
}

/** A notice that hangs must not hold up the next for long, and one that comes twice does no harm. */
const TIMEOUT_MS = 15_000;

function addressesOf({
  BRIDGE_NOTIFY_TO: to = '',
  BRIDGE_NOTIFY_FROM: from,
}: NoticeSettings): Record<'from' | 'to', string> {
  return { from: from ?? (to.split(',')[0] as string).trim(), to };
}

/** Nothing, unless notices go by mail. */
export function noticeMailer(settings: NoticeSettings): MailSender | undefined {
  const { BRIDGE_NOTIFY_URL: url = '' } = settings;
  if (!isMailUrl(url)) return undefined;
  const { from: address, to: hubAddress } = addressesOf(settings);
  const smtp = parseMailUrl(url) as MailServer;
  return new MailSender({ smtp, address, hubAddress }, { greetingMs: TIMEOUT_MS, answerMs: TIMEOUT_MS });
}

async function mail(mailer: MailSender, { subject, text }: Notice, settings: NoticeSettings): Promise<void> {
  const composer = nodemailer().createTransport({ streamTransport: true, buffer: true, newline: 'windows' });
  const headers = { 'Auto-Submitted': 'auto-generated' };
  const { message } = await composer.sendMail({ ...addressesOf(settings), subject, text, headers });
  await mailer
    .send(message as Buffer)
    .catch((error: unknown) => {
      throw new Failure('NOTICE_FAILED', summarise(error).cause);
    })
    .finally(() => mailer.close());
}

/** A webhook's path is often its secret, so no failure names it. */
async function post(url: URL, notice: Notice, connections: Connections): Promise<void> {
  const { statusCode, body } = await request(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'user-agent': 'emdis-bridge' },
    body: JSON.stringify(notice),
    dispatcher: connections.to(url),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch((error: unknown) => {
    throw new Failure('NOTICE_FAILED', `The webhook cannot be reached (${errorCode(error) ?? 'no answer'}).`);
  });
  await body.dump().catch(() => undefined);
  if (statusCode >= 300) throw new Failure('NOTICE_FAILED', `The webhook answered with HTTP ${statusCode}.`);
}

export function sendNotice(notice: Notice, settings: NoticeSettings, connections: Connections): Promise<void> {
  const mailer = noticeMailer(settings);
  return mailer ? mail(mailer, notice, settings) : post(new URL(settings.BRIDGE_NOTIFY_URL ?? ''), notice, connections);
}
