import { DISCARD, type Entries, REPORT, RETRY } from './entry';

const AGAIN = 'The gateway tries again by itself.';
const DOUBT = 'The gateway tries again by itself, so a partner may get a message twice: do not send it again by hand.';
const MEND_PATH = `Check the \`WMDA_*_URL\` settings, with their version prefix, and the paths in the profile. Restart, then ${RETRY} for each held message.`;

export const WMDA = {
  WMDA_UNREACHABLE: [
    'No connection to WMDA could be made, so nothing was sent.',
    `Check DNS, the firewall, the proxy, the certificates and the \`WMDA_*_URL\` settings, and whether WMDA has announced an outage. ${AGAIN}`,
  ],
  WMDA_UNAVAILABLE: [
    'WMDA or its front end has not taken the call: it answered 503, 408, 421 or 425, or 404 while the polls fail too or on a path that has worked.',
    `If it lasts, check the \`WMDA_*_URL\` settings and ask WMDA. ${AGAIN}`,
  ],
  WMDA_RATE_LIMITED: [
    'WMDA answered 429.',
    `If that is frequent, lower \`WMDA_CONCURRENCY\` or raise \`BRIDGE_POLL_MS\`. ${AGAIN}`,
  ],
  WMDA_LOGIN_FAILED: [
    "WMDA's login cannot be reached, or gave no token.",
    `If it lasts, check \`WMDA_TOKEN_URL\` and the way to it. ${AGAIN}`,
  ],
  WMDA_LOGIN_REFUSED: [
    "WMDA's login refused the client. The usual cause is a secret that has expired.",
    'Check `WMDA_CLIENT_ID`, `WMDA_CLIENT_SECRET` and the `WMDA_*_RESOURCE` settings, and restart. What has piled up then goes by itself.',
  ],
  WMDA_UNAUTHORIZED: [
    'WMDA answered 401, also to a new token.',
    `Check that \`WMDA_TOKEN_URL\` and the \`WMDA_*_RESOURCE\` settings belong to the same environment as the API's URL, and restart if you change one. ${AGAIN}`,
  ],
  WMDA_FORBIDDEN: [
    'WMDA answered 403: the client lacks the right to this API.',
    `Check the \`WMDA_*_RESOURCE\` settings, and ask WMDA to grant the access. ${AGAIN}`,
  ],
  WMDA_TIMEOUT: [
    'A call was sent, and not answered within `WMDA_TIMEOUT_MS`.',
    `If that is frequent, raise the setting and tell WMDA. ${DOUBT}`,
  ],
  WMDA_CONNECTION_LOST: [
    'The connection broke after a call was sent.',
    `If that is frequent, look for a proxy or firewall that cuts connections. ${DOUBT}`,
  ],
  WMDA_SERVER_ERROR: [
    'WMDA answered with a server error, and may have acted on the call.',
    `Tell WMDA if it lasts, above all if only one message fails, since each attempt may reach the partner. ${DOUBT}`,
  ],
  WMDA_REPLY_UNREADABLE: [
    'WMDA reported success in a form that the gateway cannot read.',
    `Check that the URL leads to the API and not to a proxy's page, and that the profile fits WMDA's version. ${DOUBT}`,
  ],
  WMDA_REPLY_TOO_LARGE: ['A reply is over `WMDA_MAX_REPLY_BYTES`.', `Raise the setting and restart. ${DOUBT}`],
  WMDA_INTERRUPTED: [
    'The gateway stopped between a call and the storing of its answer.',
    `Find out why it was killed, such as for lack of memory. ${DOUBT}`,
  ],
  WMDA_LOOKUP_FAILED: [
    'The search for a patient at WMDA failed. The patient is not created meanwhile, lest there be two.',
    `If it lasts, check \`patientList\` among the profile's paths. ${AGAIN}`,
  ],
  WMDA_NOT_RETRIEVED: [
    'WMDA lists a message but does not hand it out. Later ones wait for up to `BRIDGE_WAIT_MS`.',
    `Tell WMDA if it lasts. ${AGAIN}`,
  ],
  WMDA_KEY_NOT_RETRIEVED: [
    'Messages of one type cannot be fetched and stay at WMDA. Later ones go ahead of them.',
    "Check that type's `key` and `retrieve` under `messages` in the profile, and restart. If they are right, tell WMDA. Each poll asks again.",
  ],
  WMDA_SEQUENCE_GAP: [
    'Messages under these numbers never came, and WMDA did not recover them. One may be a cancellation.',
    'Ask WMDA who sent them, and have them sent again. Make sure that no other program polls with this client id.',
  ],
  WMDA_REJECTED: [
    'WMDA refused the content with 400 or 422.',
    `If the message was refused, the hub has WMDA's reason and can send a corrected one. If it is held, ask WMDA why. Retry it if the fault was WMDA's, and otherwise ${DISCARD}.`,
  ],
  WMDA_TOO_LARGE: [
    'WMDA refused a message or DIFF file with 413.',
    `Have the message sent again with less in it, and ${DISCARD} if it is held. For a DIFF file, lower \`BRIDGE_UPLOAD_MAX_RECORDS\`, restart, then ${RETRY}.`,
  ],
  WMDA_NOT_DELIVERED: [
    'Match-Connect took the call, but reported that it did not deliver the message.',
    `Check with WMDA that the partner is on Match-Connect under this ION. Then have the hub send the message again, or ${RETRY} if it is held.`,
  ],
  WMDA_NOT_FOUND: ['WMDA answered 404: it does not know the path.', MEND_PATH],
  WMDA_REDIRECTED: ['WMDA answered with a redirect, which the gateway never follows.', MEND_PATH],
  WMDA_UNEXPECTED_STATUS: ['WMDA answered with a 4xx status that its API does not define.', MEND_PATH],
  WMDA_UNKNOWN_CALL: [
    'A newer release queued a call that this one cannot make. Nothing was sent.',
    `Run the newer release on every replica, then ${RETRY} if it is held.`,
  ],
  WMDA_RESULT_NOT_STORED: [
    'A call to WMDA ended, but Postgres refused to store what follows from it.',
    `Find the cause in Postgres's log, mend it, then ${RETRY}. Do not discard it, because the partner may have it while the hub would take it as denied. ${REPORT}`,
  ],
} satisfies Entries;
