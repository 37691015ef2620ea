import { readFileSync } from 'node:fs';
import { decodeText } from '../../common/charset';
import { errorCode } from '../../common/error-code';
import { Failure } from '../../common/failure';
import type { Mistake } from '../../config/config-error';
import type { Partner } from '../../config/mapping';
import type { EcsSettings } from '../../config/settings/ecs';

const ENCODED = 'with user and password URL-encoded';

/** By the key of a partner's `ecs`: the variable that it replaces, and what belongs there. */
const SOURCES = {
  address: ['ECS_ADDRESS', "Give this partner's node an address of its own."],
  hubAddress: ['ECS_HUB_ADDRESS', "Write the hub's mail address."],
  smtpUrl: ['ECS_SMTP_URL', `Write smtp(s)://user:password@host:port, ${ENCODED}.`],
  smtpPasswordFile: [undefined, "Name a file that holds the SMTP user's password."],
  inboxUrl: ['ECS_INBOX_URL', `Write imap(s):// or pop3(s)://user:password@host:port, ${ENCODED}, or file:///folder.`],
  inboxPasswordFile: [undefined, "Name a file that holds the password of the inbox's user."],
  privateKeyFile: [
    'ECS_PRIVATE_KEY_FILE',
    "Name a file with the node's current private key, and put any passphrase in ECS_KEY_PASSPHRASE or `ecs.passphraseFile`.",
  ],
  passphraseFile: [undefined, "Name a file that holds the private key's passphrase."],
  hubPublicKeyFile: ['ECS_HUB_PUBLIC_KEY_FILE', "Name a file with the hub's current public key."],
} as const satisfies Record<string, [keyof EcsSettings | undefined, string]>;

export type SourceKey = keyof typeof SOURCES;

export function readSettingFile(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new Failure('CONFIG_INVALID', `The file cannot be read (${errorCode(error)}).`);
  }
}

export const readSettingText = (path: string): string => decodeText(readSettingFile(path)).text;

/** A node's values, from the partner's file or else the environment. Each mistake is blamed on where its value stood. */
export class NodeSources {
  constructor(
    readonly partner: Partner,
    private readonly settings: EcsSettings,
    private readonly mistakes: Mistake[],
  ) {}

  blame(key: SourceKey, cause: string, remedy: string = SOURCES[key][1]): undefined {
    const variable = this.partner.ecs[key] === undefined ? SOURCES[key][0] : undefined;
    this.mistakes.push({ key: `${variable ?? `ecs.${key}`}, for partner ${this.partner.hubCode}`, cause, remedy });
    return undefined;
  }

  /** Gives nothing if the value is unset or `read` fails on it. */
  async take<Value>(key: SourceKey, read: (text: string) => Value | Promise<Value>): Promise<Value | undefined> {
    const [variable, remedy] = SOURCES[key];
    const text = this.partner.ecs[key] ?? (variable && this.settings[variable]);
    if (text === undefined) {
      const either = `Set it, or \`ecs.${key}\` in the partner's file. ${remedy}`;
      return variable && this.blame(key, 'It is not set, though the partner has `transport: ecs`.', either);
    }
    try {
      return await read(text);
    } catch (error) {
      return this.blame(key, error instanceof Failure ? error.message : 'It cannot be used.');
    }
  }

  secret(key: SourceKey): Promise<string | undefined> {
    return this.take(key, (path) => readSettingText(path).trim());
  }
}
