import { type ErrorCode, isCode } from '../common/codes';
import { Failure } from '../common/failure';
import type { Mappings, Partner } from '../config/mapping';
import { partnerByCode } from '../config/partners';
import type { Settings } from '../config/settings';
import { legacyRoot, spoolRoot } from '../config/settings/hub';
import type { Queue } from '../journal/journal';
import { allows, isFinished } from '../journal/states';
import { PASSED_ON } from '../translation/fields/stops';
import type { EntryToRepair } from './queries';

const NOTICE = 'It has had all its effects, and is held so that you see it. Act on its cause, then discard it';

const MAIL = 'It is a mail that the node has not passed on, and is never read as FML. Do as the runbook says';

/** The hub has been told of these denials, and what the message did has been taken back. */
export const DENIED: readonly ErrorCode[] = ['WITHDRAWAL_DENIED', 'COMPANION_DENIED', 'DOCUMENTS_DENIED'];

/** Holds that a second try cannot mend, by queue and code. */
const FINAL: Record<string, string> = {
  'translate WITHDRAWAL_IN_DOUBT': NOTICE,
  'translate DENIED_IN_DOUBT': NOTICE,
  'translate REQUEST_NEVER_SEEN': NOTICE,
  'translate RECORD_DAMAGED': 'It stands for a damaged record. Discard it to give that record up',
  'translate REF_CODE_ON_BOTH_WAYS': NOTICE,
  ...Object.fromEntries(PASSED_ON.map((code) => [`translate ${code}`, NOTICE])),
  'translate LIST_ROW_UNFIT': 'It reports a row of a match list, which the next list tries again. Discard it',
  'wmda REFERENCE_REUSED': 'Match-Connect has it already. Link its request to the right id, or discard it',
} satisfies Partial<Record<`${Queue} ${ErrorCode}`, string>>;

const WHY_FINISHED: Partial<Record<EntryToRepair['state'], string>> = {
  done: 'It is done',
  refused: 'It was refused and its sender was told, so the sender must send it again',
  discarded: 'It was discarded',
};

export const UNMAPPED = new Failure('PARTNER_UNKNOWN', 'Its partner has no mapping file. Add it and restart.');
export const IN_FLIGHT = new Failure('IN_FLIGHT', 'It is being delivered at this moment. Look again shortly.');

export function whyNotRetry({
  queue,
  state,
  code,
  context,
  removed,
  damaged,
  inFlight,
}: EntryToRepair): Failure | undefined {
  const reason =
    (allows('retry', state) ? undefined : WHY_FINISHED[state]) ??
    FINAL[`${queue} ${code}`] ??
    (isCode(code, ...DENIED) ? NOTICE : undefined) ??
    (damaged && 'It is damaged. Have it sent again, and discard this one') ??
    (removed && 'Its content has been removed') ??
    (context.broken && code?.startsWith('ECS_') ? MAIL : undefined) ??
    (context.broken && 'It is not one readable statement. Have the hub send it again, and discard this one');
  if (reason) return new Failure('NOT_RETRYABLE', `${reason}.`);
  return inFlight ? IN_FLIGHT : undefined;
}

/** An unfinished entry needs the flag: by it, its request is put in doubt when it is delivered. */
export function canClearDoubt({ inDoubt, state }: EntryToRepair): boolean {
  return inDoubt && isFinished(state);
}

/** By these, the command or the mail server has said that the hub does not have a message. */
const REFUSALS: Partial<Record<Partner['transport'], ErrorCode>> = {
  adapter: 'ADAPTER_FAILED',
  ecs: 'ECS_MAIL_REFUSED',
};

export function whyNotDiscard(entry: EntryToRepair, mappings: Mappings, settings: Settings): Failure | undefined {
  const { queue, direction, state, partner, inFlight } = entry;
  if (!allows('discard', state)) return new Failure('NOT_DISCARDABLE', `It is already ${state}.`);
  // The hub may be reading it before anything records that.
  const toEcs = queue === 'legacy' && direction === 'outbound';
  const folder = toEcs ? legacyRoot(settings) : spoolRoot(settings, 'from');
  const isServed = queue === 'hub' || (queue === 'legacy' && folder !== undefined);
  const refusal = REFUSALS[partnerByCode(mappings, partner)?.transport ?? 'spool'];
  const isRejected = refusal !== undefined && entry.code === refusal;
  if (isServed && !isRejected && state === 'pending' && partnerByCode(mappings, partner)) {
    return new Failure(
      'IN_FLIGHT',
      `It is on its way to ${toEcs ? 'the old ECS' : 'the hub'}, which may have it already.`,
    );
  }
  return inFlight ? IN_FLIGHT : undefined;
}
