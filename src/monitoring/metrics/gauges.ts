import { Gauge, Registry } from 'prom-client';
import { QUEUES } from '../../journal/journal';
import type { Group, Tally } from '../queries';
import { overdueRequests } from '../overdue/outstanding';
import type { Overdue } from '../overdue/requests';
import { type Figures, refusedCancellations, tally } from '../health/figures';
import type { Situation } from '../health/problems';
import { partnerName } from '../health/public-names';
import { isStalled } from '../health/stalls';

/** Samples with the same labels add up. */
type Sample = [value: number, labels?: Record<string, string>];
type Read = (situation: Situation) => Sample[];

/** While Postgres is down these have no value, since a zero would say that all is well. */
const stored =
  (read: (figures: Figures, situation: Situation) => Sample[]): Read =>
  (situation) =>
    situation.figures ? read(situation.figures, situation) : [];

const byQueue = (state: Group['state'], figure: keyof Tally): Read =>
  stored(({ groups }) => QUEUES.map((queue) => [tally(groups, state, queue)[figure] ?? 0, { queue }]));

const moment = (time?: string | Date | null): Sample[] => [[time ? new Date(time).getTime() / 1000 : 0]];

const heldByCode = stored(({ groups }, { mappings }) =>
  groups
    .filter(({ state }) => state === 'held')
    .map(({ count, code, partner }) => [count, { code: code ?? '', partner: partnerName(mappings, partner) }]),
);

const stalled = stored(({ groups }, { mappings }) =>
  groups
    .filter((group) => isStalled(group, mappings))
    .map(({ count, queue, partner }) => [count, { queue, partner: partnerName(mappings, partner) }]),
);

/** After its first word a subject can have a key that WMDA chose, so of the rest only a partner is kept. */
const troubles: Read = ({ troubles, mappings }) =>
  troubles.map(({ subject, code }) => {
    const [worker = '', rest = ''] = subject.split(' ');
    return [
      1,
      { subject: partnerName(mappings, rest) === rest && rest !== 'unknown' ? `${worker} ${rest}` : worker, code },
    ];
  });

/** Every partner has a sample, so that an alert can tell none from no value. */
const byPartner = (read: (figures: Figures, situation: Situation) => { partner: string; count?: number }[]): Read =>
  stored((figures, situation) =>
    [
      ...situation.mappings.partners.map(({ hubCode }) => ({ partner: hubCode, count: 0 })),
      ...read(figures, situation),
    ].map(({ partner, count = 1 }) => [count, { partner: partnerName(situation.mappings, partner) }]),
  );

const overdue = (reason: Overdue): Read => byPartner((_, { outstanding = {} }) => overdueRequests(outstanding, reason));
const uncollected = (reader: 'hub' | 'ecs'): Read =>
  byPartner((_, { outstanding }) => outstanding?.files?.filter((files) => files.reader === reader) ?? []);

const GAUGES: Record<string, [help: string, read: Read]> = {
  database_up: ['1 if Postgres answered this scrape in time.', ({ figures }) => [[figures ? 1 : 0]]],
  backlog_messages: ['Entries that are pending.', byQueue('pending', 'count')],
  backlog_oldest_age_seconds: ['Age of the oldest pending entry.', byQueue('pending', 'oldestSeconds')],
  backlog_stalled_messages: ['Pending entries of a queue and partner whose first one does not move.', stalled],
  waiting_messages: ['Entries that wait for a fact, an earlier message or a DIFF file.', byQueue('waiting', 'count')],
  waiting_oldest_age_seconds: ['Age of the oldest waiting entry.', byQueue('waiting', 'oldestSeconds')],
  held_messages: ['Entries that need an operator.', byQueue('held', 'count')],
  held_oldest_age_seconds: ['Age of the oldest held entry.', byQueue('held', 'oldestSeconds')],
  held_by_code: ['Entries that need an operator, by code and partner.', heldByCode],
  in_doubt_messages: ['Entries that WMDA may have had twice.', stored(({ doubt }) => [[doubt.count]])],
  last_in_doubt_timestamp_seconds: [
    'Time of the latest entry in doubt, or 0.',
    stored(({ doubt }) => moment(doubt.latest)),
  ],
  last_poll_timestamp_seconds: [
    'Time of the last good poll of WMDA, or 0.',
    stored(({ lastPoll }) => moment(lastPoll?.at)),
  ],
  poll_interval_seconds: ['BRIDGE_POLL_MS.', ({ pollMs }) => [[pollMs / 1000]]],
  sequence_gap_messages: [
    "Numbers of WMDA's sequence that never came.",
    stored(({ sequenceGaps }) => [[sequenceGaps.count]]),
  ],
  last_sequence_gap_timestamp_seconds: [
    'Time of the latest sequence gap, or 0.',
    stored(({ sequenceGaps }) => moment(sequenceGaps.latest.at(-1)?.at)),
  ],
  unacknowledged_requests: [
    'Open requests that the partner has not acknowledged within BRIDGE_SILENCE_MS.',
    overdue('acknowledgement'),
  ],
  overdue_results: ['Other open requests that are past their due time.', overdue('result')],
  uncollected_files: ['Files that the hub has not collected within BRIDGE_SILENCE_MS.', uncollected('hub')],
  uncollected_legacy_files: ['Files that the old ECS has not collected in that time.', uncollected('ecs')],
  expiring_reservations: [
    'Reservations whose last day is near.',
    byPartner((_, { outstanding }) => outstanding?.reservations ?? []),
  ],
  refused_cancellations: [
    'Cancellations and releases that their receiver has denied.',
    byPartner(refusedCancellations),
  ],
  troubles: ['Outages that are going on.', troubles],
};

/** Made anew for each scrape, so that no series outlives its cause. */
export function gaugesOf(situation: Situation): Registry {
  const registry = new Registry();
  for (const [name, [help, read]] of Object.entries(GAUGES)) {
    const samples = read(situation);
    const labelNames = Object.keys(samples[0]?.[1] ?? {});
    const gauge = new Gauge({ name: `emdis_bridge_${name}`, help, labelNames, registers: [registry] });
    // A gauge without labels starts with a sample of 0.
    gauge.remove({});
    for (const [value, labels = {}] of samples) gauge.inc(labels, value);
  }
  return registry;
}
