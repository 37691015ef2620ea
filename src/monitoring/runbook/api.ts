import type { Entries } from './entry';

export const API = {
  UNAUTHORIZED: [
    'The token is missing or wrong, or the gateway has none (401).',
    'Send a token from `BRIDGE_API_TOKEN` or `BRIDGE_API_TOKENS` as `Authorization: Bearer`. The `messages` commands take theirs from `BRIDGE_API_TOKEN`.',
  ],
  FORBIDDEN: [
    "The token's role does not allow this, or a form did not come from the console's own page (403).",
    'Use a token with the role that the cause names. In the console, load the page again.',
  ],
  TOO_MANY_GUESSES: [
    'Many wrong tokens have come from this address, and more are waiting their turn (429).',
    'Try again in a few seconds. If you did not send them, find out who did.',
  ],
  SIGN_ON_FAILED: [
    'The OpenID Connect provider cannot be reached, or did not sign the person in.',
    'Begin the sign-in again. If that fails too, check the `OIDC_` settings and the redirect address at the provider. Tokens still work.',
  ],
  CORRECTION_REFUSED: [
    'The statement cannot be corrected in this way (409). The cause says why.',
    'Change the text as the cause says, or have the hub send the statement again and discard this one.',
  ],
  BAD_REQUEST: ['A parameter or the body is malformed (400).', 'Correct what the cause names.'],
  NOT_FOUND: [
    'There is no such route, entry, request or attachment (404).',
    'Check the id. An attachment is missing while its download is pending or held.',
  ],
  EMPTY_BODY: ["The hub's post holds no FML statement (400).", 'Check that the hub sends the FML itself as the body.'],
  TOO_LARGE: [
    'A body is over its limit (413). Nothing was stored.',
    'Send it in parts, or raise `BRIDGE_MAX_BYTES` and restart.',
  ],
  IDEMPOTENCY_CONFLICT: [
    'This `Idempotency-Key` came before with other bytes (409). The new ones were not stored.',
    'Have the hub post them under a new key.',
  ],
  GATEWAY_UNREACHABLE: [
    'A command got no answer from the gateway.',
    'Check `--url`, and that the gateway runs. Before you repeat a command that sends something, look whether it took effect.',
  ],
  GATEWAY_UNREADABLE: [
    "A command got an answer that is not the gateway's.",
    'Check `--url`, and any proxy in between.',
  ],
  FILE_UNREADABLE: ['A file that a command was given cannot be opened.', 'Check its name and permissions.'],
  NO_MESSAGE: ['A file given to `translate` or named in a case has no message.', 'Give a file of FML or JSON.'],
  ENCODING_MIXED: ['A JSON file mixes UTF-8 with another encoding.', 'Check its accents, and save it as UTF-8.'],
  OPENAPI_UNREADABLE: [
    "The file given to `check` as WMDA's OpenAPI document cannot be read as one.",
    'Save the document itself, and not the page that shows it.',
  ],
  SPOOL_UNUSABLE: ['The demonstration cannot use its spool folder.', 'Check the permissions of `BRIDGE_DATA_DIR`.'],
  DEMO_STUCK: [
    "A step of the demonstration's conversation did not happen in time.",
    'Read the log that it names, and run `npm start` again.',
  ],
  IN_FLIGHT: [
    'The entry is being delivered at this moment, so it cannot be changed (409).',
    'Look at it again shortly. If it is then done, the receiver has it.',
  ],
  NOT_RETRYABLE: [
    'A retry cannot help this entry, or would send it twice (409). The cause says why.',
    'Do as the cause says. A refused message must be sent again by its sender.',
  ],
  NOT_DISCARDABLE: [
    'The entry is already done, refused or discarded (409).',
    'Nothing can take it back here. To stop a request that has gone, have the hub cancel it.',
  ],
  CANCELLED_SINCE: [
    'A held request is not tried again, because its sender has since sent a cancellation, a release or STP (409).',
    'If the cancellation that the cause names is held too, retry that, and it withdraws the request. Otherwise discard the request.',
  ],
  DOUBT_NOT_CLEARABLE: [
    'The entry is not in doubt, or is not finished (409).',
    'Wait until it is delivered, or retry or discard it, and clear the flag then.',
  ],
  DONOR_IN_USE: [
    'Open requests rely on the donor link that was to be replaced (409). They may be about the wrong donor.',
    'Settle each with the partner and have it cancelled, then link again.',
  ],
  OWNER_UNCLEAR: [
    'The D_ID and the GRID of a link do not point to one registry (400).',
    "Check both. If they are right, name the donor's registry with `--owner`.",
  ],
  LINK_REFUSED: [
    'The request cannot take this referenceMessageId (409).',
    'Check the request and the id with the partner. To correct an id that the request already has, add `--replace`.',
  ],
  DISCARDED: ['An operator gave up a call to WMDA.', 'Nothing. The hub is told, and may send the message again.'],
} satisfies Entries;
