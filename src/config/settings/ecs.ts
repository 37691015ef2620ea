import type { z } from 'zod';
import { mailAddress } from '../ecs-mapping';
import { day, text } from '../scalars';
import { url } from './wmda';

export const ecsSettings = {
  ECS_SMTP_URL: text.optional().meta({
    secret: true,
    description:
      'For partners with `transport: ecs`: `smtps://user:password@host`, or `smtp:`, which needs STARTTLS except on loopback.',
  }),
  ECS_INBOX_URL: text.optional().meta({
    secret: true,
    description:
      'Where mail from the hub arrives: `imap(s)://user:password@host/folder`, `pop3(s)://user:password@host` or `file:///folder`.',
  }),
  ECS_ADDRESS: mailAddress.optional().describe('The mail address of the node that the gateway is for the partner.'),
  ECS_HUB_ADDRESS: mailAddress.optional().describe("The hub's mail address."),
  ECS_PRIVATE_KEY_FILE: text.optional().describe("The node's OpenPGP private key, with `ECS_ADDRESS` in a user id."),
  ECS_KEY_PASSPHRASE: text.optional().meta({ secret: true, description: "That key's passphrase, if it has one." }),
  ECS_HUB_PUBLIC_KEY_FILE: text
    .optional()
    .describe("The hub's OpenPGP public key, with `ECS_HUB_ADDRESS` in a user id."),
  ECS_CA_FILE: text.optional().describe("PEM certificates to trust for the mail servers, in place of Node's own."),
  ECS_OAUTH_TOKEN_URL: url
    .optional()
    .describe('The OAuth2 token endpoint for the mail servers whose URL has a user and no password.'),
  ECS_OAUTH_CLIENT_ID: text.optional().describe('The client id at that endpoint.'),
  ECS_OAUTH_CLIENT_SECRET: text.optional().meta({ secret: true, description: 'The client secret at that endpoint.' }),
  ECS_OAUTH_CLIENT_SECRET_EXPIRES: day
    .optional()
    .describe('The day on which that secret expires. It is announced 30 days ahead.'),
  ECS_OAUTH_SCOPE: text
    .optional()
    .describe('The scope that is asked for. Microsoft 365 wants `https://outlook.office365.com/.default`.'),
  ECS_OAUTH_COMMAND: text
    .optional()
    .describe('In place of that endpoint: the path of a program that prints a token for the user in its argument.'),
};

export type EcsSettings = z.output<z.ZodObject<typeof ecsSettings>>;
