import { z } from 'zod';
import { DAY_MS, HOUR_MS } from '../common/durations';
import { between, choice, flag, text } from './scalars';

export const mailAddress = text.regex(/^[\w.+=%'/#-]+@[\w.-]+$/, 'Write a bare ASCII address, such as xb@ecs.example.');
const first = between(1, 2 ** 31 - 1).default(1);
const nodeName = text
  .toUpperCase()
  .regex(/^[A-Z0-9]{1,20}$/, 'Write letters and digits, such as XB.')
  .optional();

/** The URLs are checked where they are used, since a mistake found here would quote a password. */
export const ecsMapping = z.strictObject({
  address: mailAddress.optional().describe("This node's mail address, in place of `ECS_ADDRESS`."),
  hubAddress: mailAddress.optional().describe("The hub's mail address, in place of `ECS_HUB_ADDRESS`."),
  smtpUrl: text.optional().describe('In place of `ECS_SMTP_URL`, without the password.'),
  smtpPasswordFile: text.optional().describe('The file that holds the password of the SMTP user.'),
  inboxUrl: text.optional().describe('In place of `ECS_INBOX_URL`, without the password.'),
  inboxPasswordFile: text.optional().describe("The file that holds the password of the inbox's user."),
  privateKeyFile: text.optional().describe('In place of `ECS_PRIVATE_KEY_FILE`.'),
  passphraseFile: text.optional().describe("The file that holds that key's passphrase."),
  hubPublicKeyFile: text.optional().describe('In place of `ECS_HUB_PUBLIC_KEY_FILE`.'),
  keyAddress: mailAddress
    .optional()
    .describe("The address in the user id of this node's key, if it is not the mail address."),
  hubKeyAddress: mailAddress.optional().describe("The same for the hub's key."),
  subjectMark: text
    .regex(/^[\w.-]{1,40}$/, 'Write one word of letters, digits, dots and dashes.')
    .default('EMDIS')
    .describe("The word with which every subject begins, as in the hub's own ECS."),
  nodeName: nodeName.describe("This node's name in subjects and headers, if it is not the partner's hub code."),
  hubNodeName: nodeName.describe("The same for the hub's node."),
  firstMessageOut: first.describe("The number of the first message to the hub: the old node's last, plus 1."),
  firstMessageIn: first.describe('The number of the first message that is expected from the hub.'),
  firstDocumentIn: first.describe('The number of the first document that is expected from the hub.'),
  gapPatienceMs: between(1, 168 * HOUR_MS)
    .default(4 * HOUR_MS)
    .describe("How long a gap in the hub's numbers may stay before it draws RE_SEND."),
  readyIntervalMs: between(1, 2 * HOUR_MS)
    .default(HOUR_MS)
    .describe('The time between two READY mails. ECS wants one at least every two hours.'),
  partBytes: between(16, 2 ** 26)
    .default(512 * 1024)
    .describe('A longer message is sent in parts of this size.'),
  meta: choice(['clear', 'clear-signed', 'encrypted'])
    .default('clear')
    .describe('How READY, MSG_ACK and RE_SEND are sent. All three forms are read.'),
  requireSignedMeta: flag.default(false).describe("Set aside the hub's READY, MSG_ACK and RE_SEND unless signed."),
  clockAheadMs: between(0, 365 * DAY_MS)
    .default(DAY_MS)
    .describe("How far the hub's clock may be ahead, for its signatures."),
  textLineEnds: choice(['lf', 'crlf'])
    .default('lf')
    .describe('The line ends of a body that the hub has signed in text mode.'),
  sealsAnew: flag
    .default(true)
    .describe(
      'The hub encrypts each mail anew, so the same body under a second number is a replay. With `false`, a replay is not noticed.',
    ),
  allowWeakKeys: flag.default(false).describe('Take RSA-1024, DSA and ElGamal keys, SHA-1 and old ciphers.'),
});

export type EcsMapping = z.output<typeof ecsMapping>;
