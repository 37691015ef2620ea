import { DISCARD, type Entries } from './entry';

export const ECS_NODE = {
  ECS_AWAITING_MAIL: [
    'A mail from the hub came before an earlier number or another of its parts.',
    'Nothing: it goes on once they have come, and they are asked for if the gap stays.',
  ],
  ECS_GAP: [
    "A gap in the hub's numbers has stayed for `ecs.gapPatienceMs`. The gateway has sent RE_SEND, and repeats it.",
    'Have the hub send that number again. If it cannot, find out what it held, set `ecs.firstMessageIn` or `ecs.firstDocumentIn` above it, and restart.',
  ],
  ECS_REPLAYED: [
    'One signed body came under two subjects. It counts once, and the other number stays free.',
    `Find out who can write to the inbox, then ${DISCARD}.`,
  ],
  ECS_NUMBER_USED: [
    'The hub signed this text, but its number has had another text or is already past. It was not passed on.',
    `Compare the hub's counter with \`ecs.firstMessageIn\`. If the text is new, have the hub send it under a new number. Then ${DISCARD}.`,
  ],
  ECS_UNACKNOWLEDGED: [
    'The hub has not acknowledged a mailed message for twice `ecs.gapPatienceMs`. The gateway keeps it and sends it again.',
    "Check that the hub's ECS runs, can decrypt the node's mail, and sends MSG_ACK or a READY with counters.",
  ],
  ECS_HUB_SILENT: [
    "The hub's ECS should send READY at least every two hours, and has sent this node nothing for `BRIDGE_SILENCE_MS`.",
    "Check that the hub's ECS runs, and that its mail reaches the node's inbox.",
  ],
  ECS_COUNTER_BEHIND: [
    'The hub says that it has a number that was not yet sent, so it may be dropping new messages as repeats.',
    'Check the counter in the hub itself, since a READY mail can be forged. If it really is ahead, set `ecs.firstMessageOut` above it and restart. Then enter by hand any message that the hub dropped under a lower number.',
  ],
  ECS_CANNOT_RESEND: [
    'The hub asked for, or never acknowledged, a message whose text is gone. Its number is never used for another text.',
    `If the hub waits for that number, have its operator move its counter past it. Then ${DISCARD}.`,
  ],
  ECS_DOCUMENT: [
    'The hub mailed a document, which names no request. It is kept among the attachments.',
    'Download it to see which request it belongs to. If it is a PDF, send it on with `emdis-bridge messages attach REF_CODE --document ATTACHMENT`. Anything else must go by other means, after which you discard this entry.',
  ],
} satisfies Entries;
