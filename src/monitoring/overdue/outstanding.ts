import type { StandingReservation } from '../../journal/reservations';
import type { Uncollected } from './files';
import type { OpenRequests, Overdue } from './requests';

/** What others still have to do. A part is missing while it cannot be read. */
export interface Outstanding {
  requests?: OpenRequests[];
  /** Those that are about to expire. */
  reservations?: Pick<StandingReservation, 'partner' | 'until'>[];
  files?: Uncollected[];
}

export const sumOf = (groups: readonly { count: number }[] = []): number =>
  groups.reduce((sum, { count }) => sum + count, 0);

export function overdueRequests({ requests = [] }: Outstanding, reason?: Overdue): OpenRequests[] {
  return requests.filter(({ overdueFor }) => overdueFor && overdueFor === (reason ?? overdueFor));
}

export function ofPartner({ requests, reservations, files }: Outstanding, hubCode: string): Outstanding {
  const isOwn = ({ partner }: { partner: string }): boolean => partner === hubCode;
  return { requests: requests?.filter(isOwn), reservations: reservations?.filter(isOwn), files: files?.filter(isOwn) };
}
