import type { EcsMapping } from '../../config/ecs-mapping';
import type { Mappings } from '../../config/mapping';
import type { EcsSettings } from '../../config/settings/ecs';
import type { FailureSummary } from '../../common/failure';
import type { Inbox } from './inbox/inbox';
import type { Meta } from './meta';
import type { Numbered, Series, Subject } from './subject';

export type { Fetched, Inbox, Listed } from './inbox/inbox';
export type { Meta } from './meta';
export { splitParts } from './parts';
export type { Numbered, Series, Subject } from './subject';

/** Also holds the servers and keys. Never log it. */
export interface EcsNode {
  /** The partner's hub code, which is this node's name in subjects. */
  partner: string;
  hub: string;
  address: string;
  hubAddress: string;
  /** First numbers, gapPatienceMs, readyIntervalMs, partBytes. */
  options: EcsMapping;
}

/** One node for each partner with `transport: ecs`; read once for these settings. Throws a `ConfigError`. */
export declare function loadEcsNodes(settings: EcsSettings, mappings: Mappings): Promise<EcsNode[]>;

export type Reading =
  /** `digest` (hex) is the same for every replay of one signed body, and differs when the hub signs the text anew. */
  | { kind: 'content'; subject: Numbered; bytes: Buffer; digest: string; signedAt: Date }
  /** `digest` and `signedAt` are set if it was signed. */
  | { kind: 'meta'; meta: Meta; digest?: string; signedAt?: Date }
  /**
   * To be set aside. `subject` is set if the mail claims to be the hub's, so that a good copy can be asked for. Codes, which
   * are in the runbook: ECS_NOT_ECS, ECS_BOUNCE, ECS_WRONG_NODE, ECS_TOO_LARGE, ECS_NOT_ENCRYPTED, ECS_UNDECRYPTABLE,
   * ECS_UNSIGNED, ECS_WRONGLY_SIGNED, ECS_META_UNREADABLE.
   */
  | ({ kind: 'bad'; subject?: Subject } & FailureSummary);

/** Never throws for what a mail holds. `maxBytes` bounds the clear text. */
export declare function readMail(node: EcsNode, mail: { raw: Buffer; truncated?: boolean }, maxBytes: number): Promise<Reading>;

export type Outgoing =
  /** One mail: `bytes` is one of `splitParts(whole, node.options.partBytes)`. A document has one part. */
  | { kind: Series; number: number; part: number; parts: number; bytes: Buffer }
  | { kind: 'meta'; meta: Meta };

/** Signs anew at each call. Fails with ECS_KEY_UNUSABLE if a key has expired since the start. */
export declare function composeMail(node: EcsNode, outgoing: Outgoing): Promise<Buffer>;

/** Connects at the first `send`, and keeps the connection. */
export declare class MailSender {
  constructor(node: EcsNode);
  /** Resolves once the server has taken the mail. Fails with ECS_SMTP_FAILED. */
  send(raw: Buffer): Promise<void>;
  close(): void;
}

/** Connects and logs in: one visit for each poll. */
export declare function openInbox(node: EcsNode): Promise<Inbox>;
