import { HubPeer } from '../ecs/peer';
import { MailServers } from '../ecs/servers';
import { type Driver, SETTLING } from './driver';

export const ecs: Driver = {
  name: 'ecs',
  trouble: 'ECS_SMTP_FAILED',
  midDelivery: { ...SETTLING, worker: 'hub-delivery' },
  repeats: true,
  async open(partner, firstNumber) {
    const servers = await MailServers.start({ auth: false });
    const peer = await HubPeer.start({ servers, partner, inbox: 'file' });
    const { env } = peer;
    const node = {
      address: env.ECS_ADDRESS,
      hubAddress: env.ECS_HUB_ADDRESS,
      smtpUrl: `smtp://${new URL(servers.smtpUrl).host}`,
      inboxUrl: env.ECS_INBOX_URL,
      privateKeyFile: env.ECS_PRIVATE_KEY_FILE,
      hubPublicKeyFile: env.ECS_HUB_PUBLIC_KEY_FILE,
      firstMessageOut: firstNumber,
    };
    return {
      mapping: `transport: ecs\necs: ${JSON.stringify(node)}\n`,
      collect: async () =>
        (await peer.received()).flatMap(({ subject, bytes }) => {
          const number = new RegExp(`^EMDIS:${partner}:(\\d+)(:1/1)?$`).exec(subject)?.[1];
          return number ? { number: Number(number), bytes } : [];
        }),
      fail: () => void (servers.fate = () => 'refuse'),
      mend: () => void (servers.fate = () => 'deliver'),
    };
  },
};
