import type { Mappings } from '../../config/mapping';
import { counted, type Problem, span, whose } from '../health/problem';
import { type Outstanding, overdueRequests } from './outstanding';
import type { OpenRequests } from './requests';

interface Known {
  outstanding?: Outstanding;
  mappings: Pick<Mappings, 'partners'>;
}

const WORKLIST = 'The console lists them under Requests.';

const requestsIn = ({ count, urgent }: OpenRequests): string =>
  `${counted(count, 'request')}${urgent > 0 ? ` (${urgent} urgent)` : ''}`;

export function unacknowledged({ outstanding = {}, mappings }: Known): Problem[] {
  return overdueRequests(outstanding, 'acknowledgement').map((group) => {
    const about = whose(group.partner, mappings);
    const text = `Overdue: ${requestsIn(group)} that ${about} has not acknowledged. Ask the partner whether they arrived. ${WORKLIST}`;
    return { kind: 'unacknowledged', about, text, count: group.count, newest: group.newest ?? 0 };
  });
}

export function pastDue({ outstanding = {}, mappings }: Known): Problem[] {
  return overdueRequests(outstanding, 'result').map((group) => {
    const about = `${group.requester === 'hub' ? 'to' : 'from'} ${whose(group.partner, mappings)}`;
    const text = `Overdue: ${requestsIn(group)} ${about}, still without a result. Remind whoever owes it. ${WORKLIST}`;
    return { kind: 'past due', about, text, count: group.count, newest: group.newest ?? 0 };
  });
}

export function expiringReservations({ outstanding: { reservations = [] } = {}, mappings }: Known): Problem[] {
  return [...new Set(reservations.map(({ partner }) => partner))].map((partner) => {
    const days = reservations.flatMap((one) => (one.partner === partner && one.until) || []);
    const about = whose(partner, mappings);
    const text =
      `About to expire: ${counted(days.length, 'reservation')} with ${about}, the first on ${days[0]}. ` +
      'Extend those that are still needed. The console lists them under Reservations.';
    return { kind: 'expiring reservations', about, text, count: days.length, newest: Date.parse(days.at(-1) ?? '') };
  });
}

const READERS = { hub: ['The hub', 'from'], ecs: ['The old ECS', 'to'] };

export function uncollected({ outstanding: { files = [] } = {} }: Known): Problem[] {
  return files.map(({ partner, reader, count, oldestSeconds }) => {
    const [who, side] = READERS[reader];
    const text =
      `${who} has not collected ${counted(count, 'file')} in ${side}_${partner}; the oldest has lain there for ` +
      `${span(oldestSeconds)}. Check that it runs, and that it can read and remove files there.`;
    return { kind: 'uncollected', about: `${side}_${partner}`, text, count };
  });
}
