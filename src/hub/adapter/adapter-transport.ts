import { resolve } from 'node:path';
import { Failure, summarise } from '../../common/failure';
import { spoolFailure } from '../../common/files';
import type { Partner } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import type { Lead, Sql } from '../../database/database';
import type { EndedDelivery } from '../../journal/delivery-results';
import type { Entry } from '../../journal/journal';
import { lockTranslation } from '../../journal/translate-queue';
import { type Numbered, readSpoolBatch } from '../delivery-queries';
import { headsForHub, nextOffer, noteRunFailed, noteRunStarted, numberOffers } from '../offer-queries';
import type { HubTransport } from '../transport';
import { runCommand } from './command';
import { WorkFolder } from './work-folder';

/** Commits a message's number, then runs the hub's command. Until that succeeds, it stays first and keeps the number. */
export class AdapterTransport implements HubTransport {
  readonly batchSize = 1;
  readonly backsOff = true;
  private readonly folder: WorkFolder;

  constructor(
    private readonly settings: Settings,
    private readonly partner: Partner,
  ) {
    this.folder = new WorkFolder(settings, partner.hubCode);
  }

  recover(lead: Lead): Promise<EndedDelivery[]> {
    return this.inFolder(async () => {
      const leftovers = await this.folder.leftovers();
      // Listed before the query, which proves that we still lead: none of these is a successor's.
      await readSpoolBatch(lead, this.partner.hubCode);
      for (const run of leftovers) await this.folder.remove(run);
      return [];
    });
  }

  /** One that has a number goes before an older one that an operator has retried. */
  async next(lead: Lead): Promise<Entry[]> {
    const next = await nextOffer(lead, this.partner.hubCode);
    return next ? [next.entry] : [];
  }

  async send(lead: Lead, entries: readonly Entry[]): Promise<EndedDelivery[]> {
    const { BRIDGE_ADAPTER_COMMAND: program, BRIDGE_ADAPTER_TIMEOUT_MS: limitMs } = this.settings;
    const { hubCode } = this.partner;
    if (!program) throw new Failure('ADAPTER_NOT_STARTED', 'BRIDGE_ADAPTER_COMMAND is not set.');
    const next = await lead.transaction((sql) => this.number(sql, entries[0] as Entry));
    if (!next) return [];
    const { entry, number } = next;
    return this.inFolder(async () => {
      await this.folder.withFile(number, entry.content, (file) =>
        runCommand(resolve(program), [file, hubCode, String(number)], limitMs, `number ${number} of ${hubCode}`),
      );
      return [{ entry, result: { status: 'delivered' } } as const];
    }).catch(async (error: unknown) => {
      await noteRunFailed(lead, entry.id, summarise(error));
      throw error;
    });
  }

  /** Gives nothing if the entry has been withdrawn or overtaken since its last check. */
  private async number(sql: Sql, entry: Entry): Promise<Numbered | undefined> {
    const { hubCode, firstSpoolNumber } = this.partner;
    await lockTranslation(sql);
    const [head] = await headsForHub(sql, hubCode, 1);
    if (head?.id !== entry.id) return undefined;
    const number = head.number ?? (await numberOffers(sql, hubCode, [entry.id], firstSpoolNumber));
    await noteRunStarted(sql, entry.id);
    return { entry, number };
  }

  private inFolder(work: () => Promise<EndedDelivery[]>): Promise<EndedDelivery[]> {
    return work().catch((error: unknown) => {
      throw spoolFailure(error, 'ADAPTER_UNWRITABLE', `The command's files cannot be written in ${this.folder.path}`);
    });
  }
}
