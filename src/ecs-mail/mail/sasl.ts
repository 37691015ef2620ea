import type { MailServer } from '../../config/mail-server';

/** What follows AUTH in each of the two ways to log in with a token. The second is RFC 7628. */
const RESPONSES = {
  XOAUTH2: ({ user = '' }: MailServer, token: string) => [`user=${user}`, `auth=Bearer ${token}`],
  OAUTHBEARER: ({ user = '', host, port }: MailServer, token: string) => [
    `n,a=${user.replaceAll('=', '=3D').replaceAll(',', '=2C')},`,
    ...[`host=${host}`, `port=${port}`, `auth=Bearer ${token}`],
  ],
};

export type Mechanism = keyof typeof RESPONSES;

export function tokenResponse(mechanism: Mechanism, server: MailServer, token: string): string {
  return Buffer.from([...RESPONSES[mechanism](server, token), '', ''].join('\x01')).toString('base64');
}

/** Unset for a server that takes a password, or no login. */
export async function tokenFor({ user, tokens }: MailServer): Promise<string | undefined> {
  return user && tokens?.get(user);
}
