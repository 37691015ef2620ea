import { Injectable } from '@nestjs/common';
import { strayFolders } from '../../hub/stray-folders';
import type { Lead } from '../../store/database';
import { awaitLargeStore } from '../../store/hub-intake';
import { Runtime } from '../runtime';
import { Worker } from '../worker';
import type { Feed } from './spool/feed';
import { feedsOf } from './spool/feeds';
import { LargeStore } from './spool/large-store';
import { PartnerSpool } from './spool/partner-spool';

const STRAY_CHECK_MS = 2000;

/** Takes the files from every partner's `to_XX`, and from the old ECS's `from_XX`: one batch for each in turn. */
@Injectable()
export class SpoolIntake extends Worker {
  private readonly feeds: Feed[];
  private readonly large: LargeStore;
  private spools: PartnerSpool[] = [];
  private nextStrayCheck = 0;

  constructor(runtime: Runtime) {
    super(runtime, 'hub-intake');
    this.large = new LargeStore(runtime.database);
    this.feeds = feedsOf(runtime);
  }

  /** A replica without a spool leaves the lead to one that has it. */
  override wake(): void {
    if (this.feeds.length > 0) super.wake();
  }

  override async beforeApplicationShutdown(): Promise<void> {
    await super.beforeApplicationShutdown();
    await this.large.idle();
    for (const spool of this.spools) spool.close();
  }

  protected override async resume(lead: Lead): Promise<void> {
    const { runtime } = this;
    await this.large.idle();
    await awaitLargeStore(lead);
    for (const spool of this.spools) spool.close();
    this.spools = this.feeds.flatMap((feed) =>
      runtime.mappings.partners.map(
        (partner) => new PartnerSpool(runtime, partner, feed, this.large, () => this.wake()),
      ),
    );
    for (const spool of this.spools) await spool.resume(lead);
  }

  protected async step(lead: Lead): Promise<boolean> {
    let more = false;
    for (const spool of this.spools) if (!this.stopping && (await spool.step(lead))) more = true;
    if (performance.now() >= this.nextStrayCheck) await this.reportStrays();
    return more;
  }

  private async reportStrays(): Promise<void> {
    const { mappings, troubles } = this.runtime;
    this.nextStrayCheck = performance.now() + STRAY_CHECK_MS;
    const hubCodes = mappings.partners.map(({ hubCode }) => hubCode);
    const strays = (await Promise.all(this.feeds.map(({ root, side }) => strayFolders(root, side, hubCodes)))).flat();
    const subject = 'hub-intake unmapped';
    if (strays.length === 0) return troubles.end(subject);
    const cause = `The files in ${strays.join(', ')} are left alone. Add a mapping file for each such partner.`;
    troubles.begin(subject, { code: 'PARTNER_UNMAPPED', cause });
  }
}
