import { summarise } from '../../common/failure';
import type { Settings } from '../../config/settings';
import type { WmdaFault } from '../client/fault';
import type { Outages, Service } from '../outages';
import { Breaker } from './breaker';

/** Where a call goes. */
export interface Destination {
  service: Service;
  partner: string;
}

/** One call that the breakers have let through. */
export interface Passage {
  answered(): void;
  failed(fault: WmdaFault, failedBefore: boolean): void;
  /** It showed nothing about WMDA. */
  leave(): void;
}

/**
 * One breaker for each API, and one for each partner. A post that hangs or gets HTTP 500 may do so because of its
 * partner, so it pauses only that partner's posts.
 */
export class Breakers {
  private readonly all = new Map<string, Breaker>();

  constructor(
    private readonly settings: Settings,
    private readonly outages: Outages,
  ) {}

  /** Those in a call's way that have paused. Each lets one call through at a time, once its pause is over. */
  pausing(destination: Destination): Breaker[] {
    return this.before(destination).filter(({ capacity }) => capacity !== Infinity);
  }

  isFailing(partner: string): boolean {
    return this.of('wmda-connect', partner).isStruck;
  }

  enter(destination: Destination): Passage | undefined {
    const breakers = this.before(destination);
    if (breakers.some(({ capacity }) => capacity === 0)) return undefined;
    const entered = breakers.map((breaker) => ({ breaker, ticket: breaker.enter() }));
    return {
      answered: () => entered.forEach(({ breaker, ticket }) => breaker.answered(ticket)),
      leave: () => entered.forEach(({ breaker, ticket }) => breaker.leave(ticket)),
      failed(fault, failedBefore) {
        const blamed = fault.outage ? breakers[0] : breakers.at(-1);
        for (const { breaker, ticket } of entered) {
          if (breaker === blamed) breaker.failed(ticket, fault, failedBefore);
          else breaker.leave(ticket);
        }
      },
    };
  }

  /** The API's breaker comes first. */
  private before({ service, partner }: Destination): Breaker[] {
    return service === 'wmda-connect' ? [this.of(service), this.of(service, partner)] : [this.of(service)];
  }

  private of(service: Service, partner = ''): Breaker {
    const key = `${service} ${partner}`;
    const whose = partner && `Posts for partner ${partner}: `;
    const breaker =
      this.all.get(key) ??
      new Breaker(this.settings, {
        begin: (fault) => {
          const { code, cause } = summarise(fault);
          this.outages.begin(service, 'wmda-delivery', { code, cause: whose + cause }, partner);
        },
        end: () => this.outages.end(service, 'wmda-delivery', partner),
      });
    this.all.set(key, breaker);
    return breaker;
  }
}
