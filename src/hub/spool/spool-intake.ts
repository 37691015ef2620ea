import type { Logger } from 'pino';
import { Injectable } from '@nestjs/common';
import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import type { Lead } from '../../database/database';
import { noteBacklogRead, noteListened } from '../../journal/translate-queue';
import { InjectLog, InjectMappings, InjectSettings } from '../../runtime/inject';
import { Worker, WorkerHost } from '../../runtime/worker';
import { HubReceiver } from '../hub-receiver';
import { awaitLargeStore } from '../intake-queries';
import type { FolderKind } from './folder-kind';
import { folderKindsOf } from './folder-kinds';
import { LargeStore } from './large-store';
import { PartnerSpool } from './partner-spool';
import { SpoolMarks } from './spool-marks';
import { storeBatches } from './store-batches';
import { strayFolders } from './to-folder';

const STRAY_CHECK_MS = 2000;
const LISTENED_EVERY_MS = 200;

/** Takes the files from every partner's `to_XX`, and from the old ECS's `from_XX`: a batch of each at a time. */
@Injectable()
export class SpoolIntake extends Worker {
  private readonly folderKinds: FolderKind[];
  private readonly large: LargeStore;
  private spools: PartnerSpool[] = [];
  private nextStrayCheck = 0;
  private nextListened = 0;
  /** The files that were written before this are the backlog. */
  private startedAt = 0;
  private backlogRead = false;

  constructor(
    host: WorkerHost,
    @InjectSettings() private readonly settings: Settings,
    @InjectMappings() private readonly mappings: Mappings,
    @InjectLog() private readonly log: Logger,
    private readonly receiver: HubReceiver,
    private readonly marks: SpoolMarks,
  ) {
    super(host, 'hub-intake');
    this.large = new LargeStore(this.database);
    this.folderKinds = folderKindsOf(settings, mappings);
  }

  /** A replica without a spool leaves the lead to one that has it. */
  override wake(): void {
    if (this.folderKinds.length > 0) super.wake();
  }

  protected override async stop(): Promise<void> {
    await super.stop();
    await this.large.idle();
    for (const spool of this.spools) spool.close();
  }

  protected override async resume(lead: Lead): Promise<void> {
    const { settings, mappings, log, troubles, signals, receiver, marks } = this;
    const needs = { settings, log, troubles, signals, receiver, marks };
    [this.startedAt, this.backlogRead] = [Date.now(), false];
    await this.large.idle();
    await awaitLargeStore(lead);
    for (const spool of this.spools) spool.close();
    this.spools = this.folderKinds.flatMap((kind) =>
      mappings.partners.map((partner) => new PartnerSpool(needs, partner, kind, this.large, () => this.wake())),
    );
    for (const spool of this.spools) await spool.resume(lead);
  }

  protected async step(lead: Lead): Promise<boolean> {
    const unmounted = await this.marks.unmounted();
    const spools = this.spools.filter(({ root }) => !unmounted.includes(root));
    const ends: (number | undefined)[] = [];
    for (const spool of spools) ends.push(await spool.look(lead));
    // No folder takes more of the backlog than the one whose batch ends first. New files do not wait for it.
    const after = Math.min(...ends.map((end) => end ?? Infinity));
    const batches = [];
    for (const [at, spool] of this.stopping ? [] : spools.entries()) {
      const putOff = after < this.startedAt && ends[at] !== after ? { after, before: this.startedAt } : undefined;
      batches.push({ spool, parts: await spool.collect(lead, !this.backlogRead, putOff) });
    }
    await storeBatches(this.receiver, lead, lead, batches);
    let more = false;
    for (const { spool } of batches) more = (await spool.endRound(lead)) || more;
    if (!this.backlogRead) await this.noteBacklog(lead);
    if (performance.now() >= this.nextListened) await this.noteListened(lead);
    if (performance.now() >= this.nextStrayCheck) await this.reportStrays();
    return more;
  }

  private async noteBacklog(lead: Lead): Promise<void> {
    if (this.spools.some(({ isFailing, readUpTo }) => !isFailing && readUpTo < this.startedAt)) return;
    await noteBacklogRead(lead, new Date());
    this.backlogRead = true;
  }

  /** What a message waits for may come in any folder. One that cannot be read keeps only its own partner waiting. */
  private async noteListened(lead: Lead): Promise<void> {
    this.nextListened = performance.now() + LISTENED_EVERY_MS;
    const failing = this.spools.filter(({ isFailing }) => isFailing).map(({ partner }) => partner);
    const heard = this.spools.filter(({ partner }) => !failing.includes(partner));
    const at = Math.min(...heard.map(({ readUpTo }) => readUpTo));
    const ways = new Set(heard.map(({ partner }) => `spool ${partner.hubCode}`));
    if (ways.size > 0 && at > 0) await noteListened(lead, [...ways], new Date(at));
  }

  private async reportStrays(): Promise<void> {
    const { mappings, troubles } = this;
    this.nextStrayCheck = performance.now() + STRAY_CHECK_MS;
    const hubCodes = mappings.partners.map(({ hubCode }) => hubCode);
    const strays = (
      await Promise.all(this.folderKinds.map(({ root, side }) => strayFolders(root, side, hubCodes)))
    ).flat();
    const subject = 'hub-intake unmapped';
    if (strays.length === 0) return troubles.end(subject);
    const cause = `The files in ${strays.join(', ')} are left alone. Add a mapping file for each such partner.`;
    troubles.begin(subject, { code: 'PARTNER_UNMAPPED', cause });
  }
}
