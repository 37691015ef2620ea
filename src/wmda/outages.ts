import type { FailureSummary } from '../common/failure';
import type { WorkerName } from '../runtime/signals';
import type { Troubles } from '../runtime/troubles';

export type Service = 'wmda-connect' | 'wmda-patients';

/** Makes one trouble of an outage that several workers notice. It ends when the last of them gets through again. */
export class Outages {
  private readonly affected: Record<Service, Set<WorkerName>> = {
    'wmda-connect': new Set(),
    'wmda-patients': new Set(),
  };

  constructor(private readonly troubles: Troubles) {
    troubles.onForgetAll((worker) => this.forgetAllOf(worker));
  }

  begin(service: Service, worker: WorkerName, failure: FailureSummary): void {
    this.affected[service].add(worker);
    this.troubles.begin(service, failure);
  }

  end(service: Service, worker: WorkerName): void {
    this.affected[service].delete(worker);
    if (this.affected[service].size === 0) this.troubles.end(service);
  }

  private forgetAllOf(worker: WorkerName): void {
    for (const [service, workers] of Object.entries(this.affected)) {
      if (workers.delete(worker) && workers.size === 0) this.troubles.forget(service);
    }
  }
}
