import { join } from 'node:path';
import { Failure } from '../../common/failure';
import type { Partner } from '../../config/mapping';
import { spoolRoot } from './folders';
import { FromFolder } from './from-folder';
import type { Lead } from '../../database/database';
import type { Numbered } from '../delivery-queries';
import { firstNumbered } from '../offer-queries';
import type { Entry } from '../../journal/journal';
import type { Runtime } from '../../runtime/runtime';
import type { HubTransport, Outcome } from '../transport';
import { SpoolWriter } from './spool-writer';

/** Writes a partner's messages into the hub's `from_XX`. */
export class SpoolTransport implements HubTransport {
  private readonly writer?: SpoolWriter;
  private mayInherit = true;

  constructor(
    runtime: Runtime,
    private readonly partner: Partner,
  ) {
    const { hubCode, firstSpoolNumber } = partner;
    const root = spoolRoot(runtime.settings, 'from');
    if (root) this.writer = new SpoolWriter(new FromFolder(join(root, `from_${hubCode}`)), hubCode, firstSpoolNumber);
  }

  async recover(lead: Lead): Promise<Outcome[]> {
    return this.writer?.recover(lead) ?? [];
  }

  async send(lead: Lead, entries: readonly Entry[]): Promise<Outcome[]> {
    if (this.writer) return this.writer.send(lead, entries, await this.inherited(lead));
    const { hubCode } = this.partner;
    throw new Failure('SPOOL_NOT_SET', `Messages from ${hubCode} wait for a spool. Set BRIDGE_SPOOL_DIR.`);
  }

  /** What the partner's former transport numbered and left pending goes first, and keeps its number. */
  private async inherited(lead: Lead): Promise<Numbered | undefined> {
    const found = this.mayInherit ? await firstNumbered(lead, this.partner.hubCode) : undefined;
    this.mayInherit = found !== undefined;
    return found;
  }
}
