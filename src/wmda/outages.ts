import type { FailureSummary } from '../common/failure';
import type { WorkerName } from '../runtime/signals';
import type { Troubles } from '../runtime/troubles';

export type Service = 'wmda-connect' | 'wmda-patients';

/** Makes one trouble of an outage that several workers notice. It ends when the last of them gets through again. */
export class Outages {
  /** Each is a worker's name, a space, and a partner's hub code if only that partner's calls fail. */
  private readonly affected: Record<Service, Set<string>> = {
    'wmda-connect': new Set(),
    'wmda-patients': new Set(),
  };

  constructor(private readonly troubles: Troubles) {
    troubles.onForgetAll((worker) => this.forgetAllOf(worker));
  }

  begin(service: Service, worker: WorkerName, failure: FailureSummary, partner = ''): void {
    this.affected[service].add(`${worker} ${partner}`);
    this.troubles.begin(service, failure);
  }

  end(service: Service, worker: WorkerName, partner = ''): void {
    this.affected[service].delete(`${worker} ${partner}`);
    if (this.affected[service].size === 0) this.troubles.end(service);
  }

  private forgetAllOf(worker: WorkerName): void {
    for (const [service, affected] of Object.entries(this.affected)) {
      const own = [...affected].filter((one) => one.startsWith(`${worker} `));
      for (const one of own) affected.delete(one);
      if (own.length > 0 && affected.size === 0) this.troubles.forget(service);
    }
  }
}
