import { join } from 'node:path';
import { Failure } from '../../common/failure';
import type { Partner } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import { spoolRoot } from '../../config/settings/hub';
import type { Lead } from '../../database/database';
import type { EndedDelivery } from '../../journal/delivery-results';
import type { Entry } from '../../journal/journal';
import type { Numbered } from '../delivery-queries';
import { nextOffer } from '../offer-queries';
import type { HubTransport } from '../transport';
import { FromFolder } from './from-folder';
import type { SpoolMarks } from './spool-marks';
import { SpoolWriter } from './spool-writer';

/** Writes a partner's messages into the hub's `from_XX`. */
export class SpoolTransport implements HubTransport {
  private readonly writer?: SpoolWriter;
  private mayInherit = true;

  constructor(
    settings: Settings,
    private readonly partner: Partner,
    marks: SpoolMarks,
  ) {
    const { hubCode, firstSpoolNumber } = partner;
    const root = spoolRoot(settings, 'from');
    if (root)
      this.writer = new SpoolWriter(
        new FromFolder(join(root, `from_${hubCode}`)),
        marks.of(root),
        hubCode,
        firstSpoolNumber,
      );
  }

  async recover(lead: Lead): Promise<EndedDelivery[]> {
    return this.writer?.recover(lead) ?? [];
  }

  async send(lead: Lead, entries: readonly Entry[]): Promise<EndedDelivery[]> {
    if (this.writer) return this.writer.send(lead, entries, await this.inherited(lead));
    const { hubCode } = this.partner;
    throw new Failure('SPOOL_NOT_SET', `Messages from ${hubCode} wait for a spool. Set BRIDGE_SPOOL_DIR.`);
  }

  /** What the partner's former transport numbered and left pending goes first, and keeps its number. */
  private async inherited(lead: Lead): Promise<Numbered | undefined> {
    const next = this.mayInherit ? await nextOffer(lead, this.partner.hubCode) : undefined;
    const found =
      next && next.number !== null && !next.entry.damaged ? { entry: next.entry, number: next.number } : undefined;
    this.mayInherit = found !== undefined;
    return found;
  }
}
