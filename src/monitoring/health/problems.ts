import { type ErrorCode, isCode } from '../../common/codes';
import type { Mappings } from '../../config/mapping';
import type { Trouble } from '../../runtime/troubles';
import type { Group } from '../queries';
import { remedyFor } from '../runbook';
import { describeExpiry, type Expiry } from './expiries';
import type { Figures } from './figures';
import { partnerName, UNKNOWN } from './public-names';
import { isFetchedByHub, isStalled, PATIENCE_SECONDS } from './stalls';

export interface Situation {
  /** Missing while Postgres is down. */
  figures?: Figures;
  troubles: Trouble[];
  patientsWithoutSearch?: number;
  expiries?: Expiry[];
  mappings: Pick<Mappings, 'partners'>;
  pollMs: number;
  startedAt: number;
  now: number;
}
type Known = Situation & { figures: Figures };

/** How long a poll may be late. With the default beat of 30 s, a stop shows within a minute. */
const POLL_GRACE_MS = 25_000;
/** A gap has no end that the gateway could see, so it is reported for this long. */
const RECENT_MS = 24 * 3_600_000;

const STALLS: Record<string, [place: string, remedy: string]> = {
  translate: ['to be translated', 'Look for a long transaction in Postgres, and restart the gateway if there is none.'],
  wmda: ['for WMDA', 'Check that WMDA answers. Delivery goes on by itself once it does.'],
  hub: ['for the hub', "Check the partner's `transport`, and that its folder, command or mail server works."],
  legacy: ['for EMDIS', 'Check that `BRIDGE_LEGACY_SPOOL_DIR` is set, and that its folders can be written.'],
  upload: ['for the DIFF upload', 'Check that the upload is still switched on by `WMDA_UPLOAD_PUBLIC_KEY_FILE`.'],
};
const NOT_FETCHED = 'Check that the hub fetches and confirms its messages, and that its token is valid.';

const messages = (count: number): string => `${count} message${count === 1 ? '' : 's'}`;

function span(seconds: number): string {
  if (seconds < 120) return `${Math.round(seconds)} seconds`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} minutes` : `${Math.round(seconds / 3600)} hours`;
}

function advice(code: string | null): string {
  const entry = remedyFor(code ?? '');
  return entry ? `${entry.meaning} ${entry.remedy}` : 'The log has the cause.';
}

function whose(partner: string, mappings: Situation['mappings']): string {
  return partnerName(mappings, partner) === UNKNOWN ? 'no known partner' : `partner ${partner}`;
}

/** One sentence for each code and partner, whatever the queue. */
function byCodeAndPartner({ mappings }: Known, groups: readonly Group[], verb: 'held' | 'waiting'): string[] {
  const sums = new Map<string, Pick<Group, 'code' | 'count' | 'oldestSeconds'>>();
  for (const { code, partner, count, oldestSeconds } of groups) {
    const words = `of ${whose(partner, mappings)} ${verb} with ${code ?? 'no code'}`;
    const sum = sums.get(words) ?? { count: 0, oldestSeconds };
    sums.set(words, { code, count: sum.count + count, oldestSeconds: Math.max(sum.oldestSeconds, oldestSeconds) });
  }
  return [...sums].map(([words, { code, count, oldestSeconds }]) => {
    const ids = `For the ID, run \`emdis-bridge messages list --state ${verb}${code ? ` --code ${code}` : ''}\`.`;
    return `${messages(count)} ${words}; the oldest came ${span(oldestSeconds)} ago. ${advice(code)} ${ids}`;
  });
}

function held(known: Known): string[] {
  const groups = known.figures.groups.filter(({ state }) => state === 'held');
  return byCodeAndPartner(known, groups, 'held');
}

/** What is `BEHIND` is explained by the entry in front of it, and a change waits for its DIFF file by design. */
function waiting(known: Known): string[] {
  const groups = known.figures.groups
    .filter(({ state, oldestSeconds }) => state === 'waiting' && oldestSeconds >= PATIENCE_SECONDS)
    .filter(({ code }) => !isCode(code, 'AWAITING_UPLOAD', 'BEHIND'));
  return byCodeAndPartner(known, groups, 'waiting');
}

function stalled({ figures, mappings }: Known): string[] {
  return figures.groups
    .filter((group) => isStalled(group, mappings))
    .map((group) => {
      const [place, usual] = STALLS[group.queue] ?? [`in queue ${group.queue}`, 'The log has the cause.'];
      const remedy = isFetchedByHub(group, mappings) ? NOT_FETCHED : usual;
      const why = group.code ? `Its last attempt ended in ${group.code}. ${advice(group.code)}` : remedy;
      const what = `${messages(group.count)} of ${whose(group.partner, mappings)} pending ${place}`;
      return `The backlog is not moving: ${what}, and the first has stood for ${span(group.stillSeconds)}. ${why}`;
    });
}

function polls({ figures: { lastPoll }, pollMs, startedAt, now }: Known): string[] {
  const last = lastPoll ? Date.parse(lastPoll.at) : 0;
  if (now - Math.max(last, startedAt) <= pollMs + POLL_GRACE_MS) return [];
  const since = lastPoll ? `for ${span((now - last) / 1000)}` : 'yet';
  const remedy = 'Mend any trouble of `wmda-connect` or `wmda-intake`; if there is none, restart the gateway.';
  return [`No poll of WMDA has succeeded ${since}, so partners' messages stay there. ${remedy}`];
}

function gaps({ figures, now }: Known): string[] {
  const recent = figures.sequenceGaps.latest.filter(({ at }) => now - Date.parse(at) < RECENT_MS);
  if (recent.length === 0) return [];
  const numbers = recent.map(({ from, to }) => (from === to ? from : `${from} to ${to}`)).join(', ');
  return [
    `WMDA's sequence had gaps in the last 24 hours: ${numbers}. ${advice('WMDA_SEQUENCE_GAP' satisfies ErrorCode)}`,
  ];
}

function doubt({ figures: { doubt } }: Known): string[] {
  if (!doubt.latest) return [];
  return [
    `${messages(doubt.count)} in doubt, the latest at ${doubt.latest.toISOString()}: a partner may have such a ` +
      'message twice. Do not send it again. Find each with `emdis-bridge messages list --in-doubt`, tell the partner ' +
      'that it is meant once, then `emdis-bridge messages clear-doubt ID`.',
  ];
}

function searches({ patientsWithoutSearch: count }: Known): string[] {
  if (!count) return [];
  const who = count === 1 ? '1 active patient has' : `${count} active patients have`;
  return [
    `${who} no central search yet. Each gets one with the next PAT_UPD, or now by \`emdis-bridge messages start-searches\`.`,
  ];
}

function renewals({ expiries = [], now }: Known, past: boolean): string[] {
  const { remedy = '' } = remedyFor('EXPIRY_NEAR' satisfies ErrorCode) ?? {};
  return expiries
    .filter(({ at }) => at.getTime() <= now === past)
    .map((one) => `${describeExpiry(one, now)} ${remedy}`);
}

const expired = (known: Known): string[] => renewals(known, true);
const expiring = (known: Known): string[] => renewals(known, false);

function trouble({ subject, code, cause, since }: Trouble): string {
  return `${subject} has failed since ${since} with ${code}: ${cause} ${remedyFor(code)?.remedy ?? ''}`.trim();
}

/** `faults` make the gateway degraded. `notices` are worth knowing, but the gateway has dealt with them or still may. */
export function problemsOf(situation: Situation): { faults: string[]; notices: string[] } {
  const { figures, troubles } = situation;
  if (!figures) {
    const others = troubles.filter(({ code }) => code !== 'DATABASE_DOWN');
    return { faults: [advice('DATABASE_DOWN' satisfies ErrorCode), ...others.map(trouble)], notices: [] };
  }
  const known = { ...situation, figures };
  return {
    faults: [...troubles.map(trouble), ...[expired, polls, stalled, held, gaps].flatMap((find) => find(known))],
    notices: [expiring, waiting, doubt, searches].flatMap((find) => find(known)),
  };
}
