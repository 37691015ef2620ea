import type { FailureSummary } from '../common/failure';
import type { Duty } from '../runtime/signals';
import type { Troubles } from '../runtime/troubles';

export type Service = 'wmda-connect' | 'wmda-patients';

/** Makes one trouble of an outage that several duties notice. It ends when the last of them gets through again. */
export class Outages {
  private readonly affected: Record<Service, Set<Duty>> = { 'wmda-connect': new Set(), 'wmda-patients': new Set() };

  constructor(private readonly troubles: Troubles) {
    troubles.onCede((duty) => this.cede(duty));
  }

  begin(service: Service, duty: Duty, failure: FailureSummary): void {
    this.affected[service].add(duty);
    this.troubles.begin(service, failure);
  }

  end(service: Service, duty: Duty): void {
    this.affected[service].delete(duty);
    if (this.affected[service].size === 0) this.troubles.end(service);
  }

  private cede(duty: Duty): void {
    for (const [service, duties] of Object.entries(this.affected)) {
      if (duties.delete(duty) && duties.size === 0) this.troubles.forget(service);
    }
  }
}
