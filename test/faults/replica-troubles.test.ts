import type { Lead } from '../../src/database/database';
import { Worker, WorkerHost } from '../../src/runtime/worker';
import { Outages } from '../../src/wmda/outages';
import { Rig } from '../hub/rig';
import { cleanUp, onCleanUp } from '../support/cleanup';
import type { Runtime } from '../support/runtime';
import { until } from '../support/until';

afterEach(cleanUp);

const FAILURE = { code: 'WMDA_UNREACHABLE', cause: 'No answer.' } as const;
const SUBJECTS = ['wmda-intake XB', 'wmda-retrieve alert'];

/** Reports on each kind of subject that a worker can have, one step for each `turn`. */
class Watcher extends Worker {
  private readonly outages: Outages;
  private held?: Lead;
  private failing = false;

  constructor(runtime: Runtime) {
    super(runtime.get(WorkerHost), 'wmda-intake');
    this.outages = new Outages(runtime.troubles);
    onCleanUp(() => this.beforeApplicationShutdown());
  }

  turn(failing: boolean): void {
    this.failing = failing;
    this.wake();
  }

  async loseLead(): Promise<void> {
    await this.held?.release();
  }

  /** Takes turns until this replica shows so many troubles. */
  async turnUntil(count: number, failing: boolean): Promise<void> {
    await until(`${count} troubles`, async () => (await this.shownAfterTurn(failing)) === count);
  }

  private async shownAfterTurn(failing: boolean): Promise<number> {
    this.turn(failing);
    await this.troubles.shared();
    return (await this.troubles.current()).length;
  }

  protected async step(lead: Lead): Promise<boolean> {
    const { troubles } = this;
    this.held = lead;
    for (const subject of SUBJECTS) {
      if (this.failing) troubles.begin(subject, FAILURE);
      else troubles.end(subject);
    }
    if (this.failing) this.outages.begin('wmda-connect', 'wmda-intake', FAILURE);
    else this.outages.end('wmda-connect', 'wmda-intake');
    return false;
  }
}

test('an outage ends on every replica, also if the lead changes hands in its course', async () => {
  const rig = await Rig.create();
  const [first, second] = [new Watcher(rig.runtime()), new Watcher(rig.runtime())];
  // The second has led before, and remembers all as well.
  await second.turnUntil(3, true);
  await second.turnUntil(0, false);
  await second.loseLead();

  await first.turnUntil(3, true);
  await first.loseLead();
  await until('the troubles to be shared', async () => (await rig.runtime().troubles.current()).length === 3);

  await second.turnUntil(0, false);
  await first.turnUntil(0, true);
});
