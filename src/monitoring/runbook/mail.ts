import type { Entries } from './entry';

const AGAIN = 'The hub can send a good copy under the same number.';
const DISCARD_IT = 'Then discard this one, which cannot be retried.';

export const MAIL = {
  ECS_SMTP_FAILED: [
    "The SMTP server cannot be reached, or does not take the node's mail. The cause says why.",
    'Check the server, `ECS_SMTP_URL` and, for a private authority, `ECS_CA_FILE`. It goes on by itself.',
  ],
  ECS_NO_TOKEN: [
    'The gateway gets no OAuth token for a mail server. The cause says why.',
    'Check the `ECS_OAUTH_` variables, and whether the client secret has expired. It goes on by itself.',
  ],
  ECS_MAIL_REFUSED: [
    "The SMTP server refuses one message for good, as a content filter does. That partner's later messages wait behind it.",
    'Have the server let it through, and it goes on by itself. Or discard the message: the partner then gets a denial, and the hub a short text under its number. If that text or a second copy is refused, only the server can mend it, since the hub waits for the number.',
  ],
  ECS_MAIL_WITHHELD: [
    'The inbox has a mail that its server does not give. Later mails are read all the same.',
    "Delete that mail with a mail program. If it was the hub's, the node asks for it again.",
  ],
  ECS_INBOX_FAILED: [
    "The node's inbox cannot be read, or a mail cannot be deleted from it. The cause says why.",
    'Check the server or folder, `ECS_INBOX_URL` and `ECS_CA_FILE`. It goes on by itself.',
  ],
  ECS_KEY_UNUSABLE: [
    "The node's OpenPGP key or the hub's has expired, is revoked or cannot be used. No mail can be sealed for this partner, and the others go on.",
    'Extend or replace the key, exchange the public key with the hub, and restart.',
  ],
  ECS_NOT_ECS: [
    "A mail in the node's inbox has no ECS subject, or only quotes one.",
    'Look at it and discard it. Keep the inbox for the hub alone.',
  ],
  ECS_BOUNCE: [
    "A mail in the node's inbox is a bounce or an automatic reply.",
    `Look at why the hub's mail server sent it, and check \`ECS_HUB_ADDRESS\`. ${DISCARD_IT}`,
  ],
  ECS_WRONG_NODE: [
    'A mail names another sender than the hub, or another receiver than this partner.',
    `Check the hub's table of nodes, and that each partner's address leads to its own inbox. ${DISCARD_IT}`,
  ],
  ECS_TOO_LARGE: [
    'A mail, or its clear text, is over the size limit.',
    `Raise \`BRIDGE_MAX_BYTES\`, restart, and have the hub send it again. It needs a new number if it came in parts that were too large only together. ${DISCARD_IT}`,
  ],
  ECS_NOT_ENCRYPTED: [
    'A mail has the subject of a message or document, but no encrypted body.',
    `Have the hub encrypt to this node. ${AGAIN} ${DISCARD_IT}`,
  ],
  ECS_UNDECRYPTABLE: [
    "A mail's body is damaged, or is not encrypted to the node's key.",
    `If it recurs, give the hub the node's current public key. ${AGAIN} ${DISCARD_IT}`,
  ],
  ECS_UNSIGNED: [
    'A mail that needs the signature of the hub has none. Anyone could have sent it.',
    `Ask the hub's operator whether it is theirs. ${AGAIN} ${DISCARD_IT}`,
  ],
  ECS_WRONGLY_SIGNED: [
    "A mail's signature is not by the hub's key, does not fit its text, uses SHA-1, or is dated over a day ahead.",
    `Check \`ECS_HUB_PUBLIC_KEY_FILE\` and the hub's clock, and set \`ecs.allowWeakKeys\` if the hub signs with SHA-1. ${AGAIN} ${DISCARD_IT}`,
  ],
  ECS_MISLABELLED: [
    'A signed meta message came under the subject of a message or document. Somebody may have replayed it.',
    `Tell the hub's operator. ${AGAIN} ${DISCARD_IT}`,
  ],
  ECS_META_UNREADABLE: [
    'A meta message has no known `msg_type`, or lacks its `seq_num`.',
    `Ask the hub's operator what it meant. ${DISCARD_IT}`,
  ],
} satisfies Entries;
