import type { Logger } from 'pino';
import { Injectable } from '@nestjs/common';
import type { Mappings } from '../config/mapping';
import { partnerByCode } from '../config/partners';
import type { Settings } from '../config/settings';
import type { Sql } from '../database/database';
import { InjectLog, InjectMappings, InjectSettings } from '../runtime/inject';
import { Signals } from '../runtime/signals';
import type { DeliveryResult, AfterDelivery } from '../translation/core/delivery';
import { type Outcome, stoppedBy } from '../translation/core/outcome';
import type { TranslationContext } from '../translation/core/translation';
import { followDelivery } from '../translation/deliveries/after-delivery';
import { toldId } from '../translation/directory/told';
import type { Facts } from '../translation/facts/facts';
import { Hold } from '../translation/fields/stops';
import { guarded } from '../translation/turn';
import { deleteAttachmentsOf } from './attachments';
import { Batch } from './batch';
import { type Entry, erasedAmong } from './journal';
import { lockTranslation } from './translate-queue';

/** It is stored under the key `sequel`. */
export const afterDeliveryOf = ({ context }: Entry): AfterDelivery =>
  (context as { sequel?: AfterDelivery }).sequel ?? {};

export interface EndedDelivery {
  entry: Entry;
  result: DeliveryResult;
}

function lookFor(facts: Facts, { entry, result }: EndedDelivery): void {
  const { correlationId, tells = [] } = afterDeliveryOf(entry);
  facts.correlation(correlationId);
  for (const { subject } of tells) facts.directoryRows.find('directoryRow', 'told', entry.partner, toldId(subject));
  if (result.status === 'delivered' && result.referenceMessageId)
    facts.reference(entry.partner, result.referenceMessageId);
}

/** Every delivery ends here, whichever way it took. */
@Injectable()
export class DeliveryResults {
  constructor(
    @InjectSettings() private readonly settings: Settings,
    @InjectMappings() private readonly mappings: Mappings,
    @InjectLog() private readonly log: Logger,
    private readonly signals: Signals,
  ) {}

  /** Ends deliveries and stores what follows from them, in the caller's transaction. Call the result after the commit. */
  async record(sql: Sql, all: readonly EndedDelivery[]): Promise<() => void> {
    const batch = new Batch(sql, this.mappings);
    const { facts } = batch;
    const [, erased] = await Promise.all([
      lockTranslation(sql),
      erasedAmong(
        sql,
        all.map(({ entry }) => entry.id),
      ),
      batch.prefetch(all, (one) => lookFor(facts, one)),
    ]);
    // What would follow from a delivery whose patient was erased meanwhile would bring the patient back.
    const ended = all.filter(({ entry }) => !erased.has(entry.id));
    for (const { entry } of all) if (erased.has(entry.id)) await deleteAttachmentsOf(sql, [entry.sourceId ?? entry.id]);
    const outcomes = await batch.run(ended, ({ entry, result }): Outcome => {
      const translationContext = this.contextOf(batch, entry);
      if (!translationContext)
        return stoppedBy(
          new Hold(
            'PARTNER_UNKNOWN',
            result.status === 'held' ? result.cause : `It was ${result.status}, but its partner has no mapping file`,
          ),
        );
      const { id, sourceId = id, patient, refCode, inDoubt } = entry;
      return guarded(facts, () =>
        followDelivery(
          { sourceId, patient, refCode, inDoubt, afterDelivery: afterDeliveryOf(entry), result },
          translationContext,
        ),
      );
    });
    ended.forEach(({ entry, result }, at) => {
      const referenceMessageId = result.status === 'delivered' ? result.referenceMessageId : undefined;
      batch.record('endDelivery', entry, outcomes[at] as Outcome, 'delivered', {
        referenceMessageId,
        account: undefined,
      });
    });
    await batch.save();
    return () => batch.announce(this.log, this.signals);
  }

  /** Nothing, if the entry's partner has no mapping file. */
  contextOf({ facts, now }: Batch, { id, partner: hubCode, createdAt }: Entry): TranslationContext | undefined {
    const { mappings, settings } = this;
    const [partner, withoutEcs] = [partnerByCode(mappings, hubCode), !settings.BRIDGE_LEGACY_SPOOL_DIR];
    return (
      partner && { mappings, facts, partner, now, withoutEcs, entry: { id, receivedAt: createdAt, expired: false } }
    );
  }
}
