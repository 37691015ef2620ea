import type { TestKey } from './keys';
import type { InboxKind, MailServers } from './servers';

export interface Received {
  subject: string;
  /** In lower case. */
  headers: Record<string, string>;
  /** Decrypted, and checked against the node's key. */
  bytes: Buffer;
}

/** The hub XA as an ECS node that talks to the gateway's node for XB. It sends only when it is told to. */
export declare class HubPeer {
  static start(options?: { servers?: MailServers; inbox?: InboxKind; hub?: string; partner?: string }): Promise<HubPeer>;
  readonly servers: MailServers;
  readonly hubKey: TestKey;
  readonly nodeKey: TestKey;
  /** The six ECS_ variables for the gateway. */
  readonly env: Record<string, string>;
  /** Armour. `signer: null` leaves it unsigned. */
  seal(content: Buffer | string, options?: { signer?: TestKey | null; to?: TestKey }): Promise<string>;
  /** Any subject and body, by SMTP. */
  post(subject: string, body: string): Promise<void>;
  /** Sends under the next number, or the given one, and gives that number. Text goes as Latin-1. */
  send(content: Buffer | string, options?: { number?: number; parts?: number; document?: boolean }): Promise<number>;
  /** Such as `{ msg_type: 'RE_SEND', seq_num: '2:1' }`. */
  sendMeta(fields: Record<string, string | number>): Promise<void>;
  /** Sends again what the node's RE_SEND and DOC_RE_SEND have asked for since the last call. */
  answerResends(): Promise<void>;
  /** Every mail from the node so far, repeats included. */
  received(): Promise<Received[]>;
  metas(): Promise<Record<string, string>[]>;
  /** Whole messages as Latin-1, each number once, from `first` up to the first gap. */
  messages(first?: number): Promise<string[]>;
}
