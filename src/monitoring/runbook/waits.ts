import { DISCARD, type Entries, NOTHING } from './entry';

export const WAITS = {
  BEHIND: [
    'It stays behind an earlier message of its patient that waits or is held.',
    'Deal with the entry that the cause names. This one follows by itself.',
  ],
  AWAITING_WMDA_ID: [
    "The Patient API has not yet accepted the patient's latest data.",
    'If it lasts, see what `/health/status` says about `wmda-patients`. This message follows by itself.',
  ],
  AWAITING_POST: [
    'It follows a request that Match-Connect has not yet accepted.',
    'If it lasts, see what `/health/status` says about `wmda-connect`. This message follows by itself.',
  ],
  AWAITING_POSTS: [
    "A partner's message cites an unknown id while a post to that partner is under way, which may get that id.",
    'If it lasts, see why queue `wmda` is not moving for that partner. It goes on by itself.',
  ],
  AWAITING_HELD_POST: [
    'It follows a request whose post to Match-Connect is held.',
    `Deal with the held request that has the same REF_CODE, and this message follows by itself. If that request is never to go, ${DISCARD} for this one too.`,
  ],
  AWAITING_HELD_PATIENT: [
    "The patient's latest PAT_UPD, or its call to the Patient API, is held. A request or search would have the old data.",
    'Deal with the entry that the cause names, or have the hub send the PAT_UPD again. This one follows by itself.',
  ],
  AWAITING_DONOR_CB: [
    "The hub's result waits for the DONOR_CB that should follow it.",
    'Nothing. After `BRIDGE_WAIT_MS` it goes with what the directory has of the donor.',
  ],
  PATIENT_UNKNOWN: [
    'The gateway has had no PAT_UPD for this patient. The message waits for `BRIDGE_WAIT_MS`, and is then refused.',
    "Have the hub send the patient's PAT_UPD. If this message has already been refused, the hub must then send it again.",
  ],
  INSTITUTION_UNKNOWN: [
    'The gateway has had no NEW_ADD for an institution that the request names. It waits for `BRIDGE_WAIT_MS`, and is then refused.',
    "Have the hub send the institution's NEW_ADD. If this request has already been refused, the hub must then send it again.",
  ],
  GRID_UNKNOWN: [
    "The hub names a partner's donor by D_ID alone, and the directory has no GRID. The message waits for `BRIDGE_WAIT_MS`, and is then refused.",
    'Get the GRID from the partner, and run `emdis-bridge messages link-donor D_ID GRID`. If this message has already been refused, the hub must then send it again. The hub can also simply send it with D_GRID.',
  ],
  DONOR_UNKNOWN: [
    "A partner names one of this registry's donors, and the directory has no D_ID for that id. The message waits for `BRIDGE_WAIT_MS`, and is then held.",
    `Import the current inventory, or look the donor up in the hub and run \`emdis-bridge messages link-donor D_ID GRID\`. The message then goes on by itself. If there is no such donor, ${DISCARD}, which tells the partner.`,
  ],
  WITHDRAWN: [
    'A cancellation, release or STP withdrew it before it went out, or a complete result replaced it.',
    NOTHING,
  ],
} satisfies Entries;
