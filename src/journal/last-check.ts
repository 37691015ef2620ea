import { Injectable } from '@nestjs/common';
import type { Mappings } from '../config/mapping';
import type { Sql } from '../database/database';
import { InjectMappings } from '../runtime/inject';
import type { DeliveryResult } from '../translation/core/delivery';
import { lastCheck, type Leaving, needsLastCheck } from '../translation/deliveries/last-check';
import { Batch } from './batch';
import { DeliveryResults, afterDeliveryOf } from './delivery-results';
import { type Entry, rewriteEntry } from './journal';
import { lockTranslation } from './translate-queue';

function leavingOf(entry: Entry): Leaving {
  const { id, sourceId = id, queue, type, patient, content } = entry;
  return { queue: queue as Leaving['queue'], type, sourceId, patient, content, afterDelivery: afterDeliveryOf(entry) };
}

export const isDueForLastCheck = (entry: Entry): boolean => needsLastCheck(leavingOf(entry));

/** Asks the translation, just before an entry leaves, whether it is still true. */
@Injectable()
export class LastCheck {
  constructor(
    @InjectMappings() private readonly mappings: Mappings,
    private readonly results: DeliveryResults,
  ) {}

  /**
   * Runs in the caller's transaction. It gives the entries that go, with their newest content,
   * and ends the others. Call `announce` after the commit.
   */
  async run<Checked extends Entry>(
    sql: Sql,
    entries: readonly Checked[],
  ): Promise<{ going: Checked[]; announce?: () => void }> {
    const due = entries.filter(isDueForLastCheck);
    if (due.length === 0) return { going: [...entries] };
    await lockTranslation(sql);
    const batch = new Batch(sql, this.mappings);
    const verdicts = await batch.run(due, (entry) => {
      const translationContext = this.results.contextOf(batch, entry);
      return translationContext && lastCheck(leavingOf(entry), translationContext);
    });
    const overtaken: { entry: Checked; result: DeliveryResult }[] = [];
    for (const [at, entry] of due.entries()) {
      const verdict = verdicts[at];
      if (verdict && 'overtaken' in verdict) overtaken.push({ entry, result: verdict.overtaken });
      else if (verdict && verdict.content !== entry.content) {
        Object.assign(entry, {
          content: verdict.content,
          context: { ...entry.context, sequel: verdict.afterDelivery },
        });
        await rewriteEntry(sql, entry);
      }
    }
    const going = entries.filter((entry) => !overtaken.some((one) => one.entry === entry));
    return { going, announce: overtaken.length > 0 ? await this.results.record(sql, overtaken) : undefined };
  }
}
