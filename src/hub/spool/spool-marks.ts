import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Failure } from '../../common/failure';
import { ifRefused } from '../../common/files';
import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import { InjectMappings, InjectSettings } from '../../runtime/inject';
import type { WorkerName } from '../../runtime/signals';
import { type Guard, WorkerHost } from '../../runtime/worker';
import type { SpoolMark } from './mark';
import {
  advancePosition,
  generationOf,
  type Installation,
  lastFromWmda,
  noteAdopted,
  noteGeneration,
  readInstallation,
} from './mark-queries';
import {
  type MarkSays,
  NUMBER,
  POSITION,
  readMark,
  rootsOf,
  type SpoolRoot,
  whyWrongDatabase,
  WMDA_SEQUENCE,
} from './roots';

/** A little under the sweep's beat. */
const LOOK_EVERY_MS = 200;
/** A new generation is written through to the disk. */
const GENERATION_MS = 1000;

/** What a writer asks of its root's mark. */
export interface WritersMark {
  /** Fails if the spool is not mounted. */
  require(): Promise<void>;
  /** Call it between the commit of a number and its use. */
  noteNumber(counter: string, number: number): Promise<void>;
}

/**
 * Keeps each spool root and the database known to each other. An empty mount point, or an empty or older database,
 * looks just like the real thing, and work on it would lose or repeat messages.
 */
@Injectable()
export class SpoolMarks implements Guard, OnApplicationShutdown {
  private readonly roots: SpoolRoot[];
  /** The roots that have had a mark, with its newest generation. One where nothing can be written is served without. */
  private readonly marked = new Map<string, number>();
  /** A mark has shown that the database is no older copy. */
  private isVouchedFor = false;
  private nextGenerationAt = 0;
  private isGenerationDue = true;
  /** Unset until a look has succeeded, and after one has failed. */
  private faults?: Map<SpoolRoot, Failure>;
  private lookedAt = -Infinity;
  private looking?: Promise<void>;

  constructor(
    private readonly host: WorkerHost,
    @InjectSettings() settings: Settings,
    @InjectMappings() mappings: Mappings,
  ) {
    this.roots = rootsOf(settings, mappings);
    if (this.roots.length > 0) host.guard = this;
  }

  /** With the wrong database all work stops. Without the hub's spool, the partners' messages stay at WMDA. */
  async allows(worker: WorkerName, leads: boolean): Promise<boolean> {
    const looked = this.lookIfDue();
    // A worker that still has its connection still has the same database.
    if (leads) looked.catch(() => undefined);
    else await looked;
    const isHubSpoolGone = [...(this.faults?.keys() ?? [])].some(({ roles }) => roles.includes('from'));
    return !this.doubt && !(worker === 'wmda-intake' && isHubSpoolGone);
  }

  /** Fails while all work is stopped, since what a request stored or numbered then would be in the wrong database. */
  async requireOwnDatabase(): Promise<void> {
    if (this.roots.length > 0) await this.lookIfDue();
    if (this.doubt) throw this.doubt;
  }

  private get doubt(): Failure | undefined {
    return [...(this.faults?.values() ?? [])].find(({ code }) => code !== 'SPOOL_MARK_MISSING' || !this.isVouchedFor);
  }

  /** The roots whose marks are gone at this moment. */
  async unmounted(): Promise<string[]> {
    const gone = await Promise.all(this.roots.map(async ({ mark }) => ((await this.isGone(mark)) ? mark.root : [])));
    return gone.flat();
  }

  of(root: string): WritersMark {
    const { mark } = this.roots.find((one) => one.mark.root === root) as SpoolRoot;
    return {
      require: async () => {
        if (await this.isGone(mark)) throw mark.missing;
      },
      noteNumber: async (counter, number) => {
        if (this.marked.has(root)) await mark.setCount(NUMBER + counter, number);
      },
    };
  }

  /** The workers have drained by now, so the marks get their last commits too. */
  async onApplicationShutdown(): Promise<void> {
    await this.looking?.catch(() => undefined);
    if (this.faults) await this.look().catch(() => undefined);
  }

  private async isGone(mark: SpoolMark): Promise<boolean> {
    const known = this.marked.get(mark.root);
    if (known === undefined) return false;
    // A listing can miss both names while one generation replaces the other.
    return ((await mark.generation()) ?? -1) < known && ((await mark.generation()) ?? -1) < known;
  }

  private lookIfDue(): Promise<void> {
    if (this.faults && performance.now() - this.lookedAt < LOOK_EVERY_MS) return Promise.resolve();
    return (this.looking ??= this.look().finally(() => (this.looking = undefined)));
  }

  private async look(): Promise<void> {
    const { database, troubles } = this.host;
    const [before, startedAt] = [this.faults, performance.now()];
    try {
      // The position may lag behind the numbers after a crash, so those are compared too until all has been found well.
      const read = ({ mark }: SpoolRoot): Promise<MarkSays | undefined> =>
        readMark(mark, before?.size !== 0).catch(ifRefused);
      const marks = await Promise.all(this.roots.map(read));
      const own = await readInstallation(database);
      const faults = new Map<SpoolRoot, Failure>();
      for (const [at, root] of this.roots.entries()) {
        const says = marks[at];
        if (!this.marked.has(root.mark.root) && (says?.database || isAdopted(root, own)))
          this.marked.set(root.mark.root, generationOf(own, root.roles));
        const wrong = says?.database && (await whyWrongDatabase(database, own, root.mark.root, says));
        const fault = wrong || ((await this.isGone(root.mark)) && root.mark.missing);
        if (fault) faults.set(root, fault);
        else this.isVouchedFor ||= !!says?.database;
      }
      if ([...faults.values()].every(({ code }) => code === 'SPOOL_MARK_MISSING'))
        await this.keepUp(
          this.roots.filter((root) => !faults.has(root)),
          own,
        );
      for (const root of this.roots) {
        const [subject, fault] = [
          `spool ${root.roles.includes('legacy') ? 'legacy' : root.roles.join('-')}`,
          faults.get(root),
        ];
        if (fault?.code !== before?.get(root)?.code || !before) troubles.end(subject);
        if (fault) troubles.begin(subject, fault);
      }
      [this.faults, this.lookedAt] = [faults, startedAt];
    } catch (error) {
      if (!before?.size) this.faults = undefined;
      // Postgres may come back as an older copy.
      this.isVouchedFor = false;
      throw error;
    }
  }

  /** Adopts the roots that have never had a mark, and writes into all how far the database has come. */
  private async keepUp(roots: readonly SpoolRoot[], own: Installation): Promise<void> {
    const { database } = this.host;
    for (const root of roots.filter(({ roles }) => roles.some((role) => !own.adopted.includes(role)))) {
      if (!this.marked.has(root.mark.root) && !(await root.mark.claim(own.id))) continue;
      this.marked.set(root.mark.root, 0);
      await noteAdopted(database, root.roles);
    }
    const marked = roots.filter((root) => this.marked.has(root.mark.root));
    const position = await advancePosition(database);
    if (position !== undefined) {
      const last = (await lastFromWmda(database)) ?? 0;
      // A spool that cannot be written shows as a trouble of the deliveries.
      await Promise.allSettled(
        marked.flatMap(({ mark }) => [mark.setCount(POSITION, position), mark.setCount(WMDA_SEQUENCE, last)]),
      );
    }
    this.isGenerationDue ||= position !== undefined;
    if (!this.isGenerationDue || performance.now() < this.nextGenerationAt) return;
    [this.isGenerationDue, this.nextGenerationAt] = [false, performance.now() + GENERATION_MS];
    for (const root of marked) await this.renew(root);
  }

  /** Outdates every copy of the spool, such as one that was left under the mount point. */
  private async renew({ mark, roles }: SpoolRoot): Promise<void> {
    const found = (await mark.generation()) ?? -1;
    if (found < (this.marked.get(mark.root) ?? 0)) return;
    const [written] = await Promise.allSettled([mark.setGeneration(found + 1)]);
    if (written.status === 'rejected') return;
    this.marked.set(mark.root, found + 1);
    await noteGeneration(this.host.database, roles, found + 1);
  }
}

const isAdopted = ({ roles }: SpoolRoot, { adopted }: Installation): boolean =>
  roles.some((role) => adopted.includes(role));
