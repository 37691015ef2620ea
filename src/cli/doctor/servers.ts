import { summarise } from '../../common/failure';
import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import { discoverProvider } from '../../console/session/provider';
import { loadEcsNodes, MailSender, openInbox } from '../../ecs-mail/mail';
import { noticeMailer } from '../../monitoring/notices/send-notice';
import { Connections } from '../../runtime/connections';
import { Api } from '../../wmda/client/api';
import { ConnectClient } from '../../wmda/client/connect-client';
import { Http } from '../../wmda/client/http';
import { Login } from '../../wmda/client/login';
import { PatientClient } from '../../wmda/client/patient-client';
import { type Examination, report } from './examination';

const NOBODY = 'BRIDGE-CHECK';

/** Logs in, and asks each API something that changes nothing. */
export async function examineWmda(exam: Examination, settings: Settings, mappings?: Mappings): Promise<void> {
  const http = new Http(settings);
  const questions = {
    CONNECT: async ({ profile }: Mappings) => {
      const waiting = await new ConnectClient(new Api(http, settings, 'CONNECT'), profile).available();
      return `Messages that wait there: ${waiting.reduce((sum, { count }) => sum + count, 0)}.`;
    },
    SEARCH: async ({ profile }: Mappings) => {
      await new PatientClient(new Api(http, settings, 'SEARCH'), profile).lookUp(NOBODY);
      return 'It answers a look-up.';
    },
    UPLOAD: () => Promise.resolve(''),
  };
  for (const api of ['CONNECT', 'SEARCH', 'UPLOAD'] as const) {
    const name = `WMDA ${api.toLowerCase()}`;
    const needs = [
      'WMDA_TOKEN_URL',
      'WMDA_CLIENT_ID',
      'WMDA_CLIENT_SECRET',
      `WMDA_${api}_URL`,
      `WMDA_${api}_RESOURCE`,
    ] as const;
    const missing = needs.filter((key) => !settings[key]);
    if (missing.length > 0) exam.skip(name, `It needs ${missing.join(', ')}.`);
    else
      await exam.check(name, async () => {
        await new Login(http, settings, `WMDA_${api}_RESOURCE`).token();
        const remedy = `Check this URL with WMDA, the way to it, and \`profile\` in local.yaml.`;
        const answer = await (mappings && questions[api](mappings))?.catch((error: unknown) =>
          report([
            { key: `WMDA_${api}_URL`, cause: `The login works, but not a call. ${summarise(error).cause}`, remedy },
          ]),
        );
        return `The login works. ${answer ?? ''}`.trim();
      });
  }
  await http.close();
}

async function logIn(sender: MailSender): Promise<string> {
  await sender.verify();
  return 'The SMTP server lets the gateway in. No mail was sent.';
}

export async function examineMail(exam: Examination, settings: Settings, mappings: Mappings): Promise<void> {
  // The check of the keys has reported what keeps the nodes from loading.
  for (const node of await loadEcsNodes(settings, mappings).catch(() => [])) {
    await exam.check(`mail to the hub for ${node.partner}`, () => logIn(new MailSender(node)));
    await exam.check(`mail from the hub for ${node.partner}`, async () => {
      const inbox = await openInbox(node);
      return `Mails in the inbox: ${(await inbox.list().finally(() => inbox.close())).length}.`;
    });
  }
}

export async function examineNoticesAndSignOn(exam: Examination, settings: Settings): Promise<void> {
  const mailer = noticeMailer(settings);
  if (mailer) await exam.check('notices', () => logIn(mailer));
  else if (settings.BRIDGE_NOTIFY_URL) exam.skip('notices', 'A webhook cannot be tried without sending a notice.');
  else exam.skip('notices', 'BRIDGE_NOTIFY_URL is not set, so nobody is told when something needs attention.');
  if (!settings.OIDC_ISSUER_URL) return;
  const connections = new Connections(settings);
  await exam.check('single sign-on', () => discoverProvider(settings, connections).then(() => 'The provider answers.'));
  await connections.close();
}
