import { type ErrorCode, isCode } from '../../common/codes';
import type { Mappings } from '../../config/mapping';
import type { Trouble } from '../../runtime/troubles';
import type { Group } from '../queries';
import { remedyFor } from '../runbook';
import { describeExpiry, type Expiry } from './expiries';
import type { Figures } from './figures';
import { type Outstanding, sumOf } from '../overdue/outstanding';
import { expiringReservations, pastDue, unacknowledged, uncollected } from '../overdue/problems';
import { advice, counted, type Problem, span, whose } from './problem';
import { isFetchedByHub, isStalled, PATIENCE_SECONDS } from './stalls';

export interface Situation {
  /** Missing while Postgres is down. */
  figures?: Figures;
  troubles: Trouble[];
  patientsWithoutSearch?: number;
  outstanding?: Outstanding;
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

const messages = (count: number): string => counted(count, 'message');

/** One problem for each code and partner, whatever the queue. */
function byCodeAndPartner({ mappings }: Known, groups: readonly Group[], kind: 'held' | 'waiting'): Problem[] {
  const aboutOf = ({ partner, code }: Group): string => `${whose(partner, mappings)} ${kind} with ${code ?? 'no code'}`;
  return [...new Set(groups.map(aboutOf))].map((about) => {
    const own = groups.filter((group) => aboutOf(group) === about);
    const most = (figure: 'oldestSeconds' | 'newest'): number => Math.max(...own.map((group) => group[figure]));
    const [count, code] = [sumOf(own), own[0]?.code ?? null];
    const ids = `For the ID, run \`emdis-bridge messages list --state ${kind}${code ? ` --code ${code}` : ''}\`.`;
    const text = `${messages(count)} of ${about}; the oldest came ${span(most('oldestSeconds'))} ago. ${advice(code)} ${ids}`;
    return { kind, about, text, count, newest: most('newest') };
  });
}

function held(known: Known): Problem[] {
  const groups = known.figures.groups.filter(({ state }) => state === 'held');
  return byCodeAndPartner(known, groups, 'held');
}

/** What is `BEHIND` is explained by the entry in front of it, and a change waits for its DIFF file by design. */
function waiting(known: Known): Problem[] {
  const groups = known.figures.groups
    .filter(({ state, oldestSeconds }) => state === 'waiting' && oldestSeconds >= PATIENCE_SECONDS)
    .filter(({ code }) => !isCode(code, 'AWAITING_UPLOAD', 'BEHIND'));
  return byCodeAndPartner(known, groups, 'waiting');
}

function stalled({ figures, mappings }: Known): Problem[] {
  return figures.groups
    .filter((group) => isStalled(group, mappings))
    .map((group) => {
      const [place, usual] = STALLS[group.queue] ?? [`in queue ${group.queue}`, 'The log has the cause.'];
      const remedy = isFetchedByHub(group, mappings) ? NOT_FETCHED : usual;
      const why = group.code ? `Its last attempt ended in ${group.code}. ${advice(group.code)}` : remedy;
      const about = `${whose(group.partner, mappings)} pending ${place}`;
      const text = `The backlog is not moving: ${messages(group.count)} of ${about}, and the first has stood for ${span(group.stillSeconds)}. ${why}`;
      return { kind: 'stalled', about, text, count: group.count };
    });
}

function polls({ figures: { lastPoll }, pollMs, startedAt, now }: Known): Problem[] {
  const last = lastPoll ? Date.parse(lastPoll.at) : 0;
  if (now - Math.max(last, startedAt) <= pollMs + POLL_GRACE_MS) return [];
  const since = lastPoll ? `for ${span((now - last) / 1000)}` : 'yet';
  const remedy = 'Mend any trouble of `wmda-connect` or `wmda-intake`; if there is none, restart the gateway.';
  return [
    { kind: 'no poll', text: `No poll of WMDA has succeeded ${since}, so partners' messages stay there. ${remedy}` },
  ];
}

function gaps({ figures, now }: Known): Problem[] {
  const recent = figures.sequenceGaps.latest.filter(({ at }) => now - Date.parse(at) < RECENT_MS);
  if (recent.length === 0) return [];
  const numbers = recent.map(({ from, to }) => (from === to ? from : `${from} to ${to}`)).join(', ');
  const text = `WMDA's sequence had gaps in the last 24 hours: ${numbers}. ${advice('WMDA_SEQUENCE_GAP' satisfies ErrorCode)}`;
  return [{ kind: 'sequence gap', text, newest: figures.sequenceGaps.count }];
}

function doubt({ figures: { doubt } }: Known): Problem[] {
  if (!doubt.latest) return [];
  const text =
    `${messages(doubt.count)} in doubt, the latest at ${doubt.latest.toISOString()}: a partner may have such a ` +
    'message twice. Do not send it again. Find each with `emdis-bridge messages list --in-doubt`, tell the partner ' +
    'that it is meant once, then `emdis-bridge messages clear-doubt ID`.';
  return [{ kind: 'in doubt', text, count: doubt.count, newest: 0 }];
}

function searches({ patientsWithoutSearch: count }: Known): Problem[] {
  if (!count) return [];
  const who = count === 1 ? '1 active patient has' : `${count} active patients have`;
  const text = `${who} no central search yet. Each gets one with the next PAT_UPD, or now by \`emdis-bridge messages start-searches\`.`;
  return [{ kind: 'no search', text, count }];
}

function renewals({ expiries = [], now }: Known, kind: 'expired' | 'expiring'): Problem[] {
  const { remedy = '' } = remedyFor('EXPIRY_NEAR' satisfies ErrorCode) ?? {};
  return expiries
    .filter(({ at }) => at.getTime() <= now === (kind === 'expired'))
    .map((one) => ({ kind, about: one.name, text: `${describeExpiry(one, now)} ${remedy}` }));
}

const expired = (known: Known): Problem[] => renewals(known, 'expired');
const expiring = (known: Known): Problem[] => renewals(known, 'expiring');

function outage({ subject, code, cause, since }: Trouble): Problem {
  const text = `${subject} has failed since ${since} with ${code}: ${cause} ${remedyFor(code)?.remedy ?? ''}`.trim();
  return { kind: 'outage', about: subject, text, since: Date.parse(since) };
}

const FAULTS = [expired, polls, stalled, held, gaps, uncollected, unacknowledged];
const WARNINGS = [expiring, waiting, doubt, searches, pastDue, expiringReservations];

/** `faults` make the gateway degraded. `warnings` are worth knowing, but messages flow as they should. */
export function problemsOf(situation: Situation): Record<'faults' | 'warnings', Problem[]> {
  const { figures, troubles } = situation;
  if (!figures) {
    const down = { kind: 'outage', about: 'database', text: advice('DATABASE_DOWN' satisfies ErrorCode) };
    return { faults: [down, ...troubles.filter(({ code }) => code !== 'DATABASE_DOWN').map(outage)], warnings: [] };
  }
  const known = { ...situation, figures };
  return {
    faults: [...troubles.map(outage), ...FAULTS.flatMap((find) => find(known))],
    warnings: WARNINGS.flatMap((find) => find(known)),
  };
}
