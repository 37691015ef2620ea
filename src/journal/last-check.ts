import { Injectable } from '@nestjs/common';
import { summarise } from '../common/failure';
import type { Mappings } from '../config/mapping';
import { partnerByCode } from '../config/partners';
import type { Sql } from '../database/database';
import { InjectMappings } from '../runtime/inject';
import type { DeliveryResult } from '../translation/core/delivery';
import type { TranslationContext } from '../translation/core/translation';
import { Hold } from '../translation/fields/stops';
import { lastCheck, type Leaving, needsLastCheck } from '../translation/deliveries/last-check';
import { Batch } from './batch';
import { DeliveryResults, afterDeliveryOf } from './delivery-results';
import { DAMAGED, type Entry, rewriteEntry } from './journal';
import { lockTranslation } from './translate-queue';

function leavingOf(entry: Entry): Leaving {
  const { id, sourceId = id, queue, type, patient, content } = entry;
  return { queue: queue as Leaving['queue'], type, sourceId, patient, content, afterDelivery: afterDeliveryOf(entry) };
}

export const isDueForLastCheck = (entry: Entry): boolean => !!entry.damaged || needsLastCheck(leavingOf(entry));

const UNMAPPED = {
  status: 'held',
  code: 'PARTNER_UNKNOWN',
  cause: 'It was not sent, as its partner has no mapping file',
} as const;

/** A fault that concerns one entry holds that one, and the others of its batch go. */
function checkOrHold(entry: Entry, context: TranslationContext): ReturnType<typeof lastCheck> {
  try {
    return lastCheck(leavingOf(entry), context);
  } catch (error) {
    const { code, cause } = error instanceof Hold ? error : summarise(error);
    return { ends: { status: 'held', code, cause } };
  }
}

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
    const due = entries.filter((entry) => isDueForLastCheck(entry) || this.mayHaveOtherMappings(entry));
    if (due.length === 0) return { going: [...entries] };
    await lockTranslation(sql);
    const batch = new Batch(sql, this.mappings);
    const verdicts = await batch.run(due, (entry) => {
      if (entry.damaged) return { ends: { status: 'held', ...DAMAGED } as const };
      const translationContext = this.results.contextOf(batch, entry);
      return translationContext ? checkOrHold(entry, translationContext) : { ends: UNMAPPED };
    });
    const ended: { entry: Checked; result: DeliveryResult }[] = [];
    for (const [at, entry] of due.entries()) {
      const verdict = verdicts[at];
      if (verdict && 'ends' in verdict) ended.push({ entry, result: verdict.ends });
      else if (verdict && verdict.content !== entry.content) {
        Object.assign(entry, {
          content: verdict.content,
          context: { ...entry.context, sequel: verdict.afterDelivery },
        });
        await rewriteEntry(sql, entry);
      }
    }
    const going = entries.filter((entry) => !ended.some((one) => one.entry === entry));
    return { going, announce: ended.length > 0 ? await this.results.record(sql, ended) : undefined };
  }

  /** Mappings are read at the start, so a post that is older than this process may have been made under others. */
  private mayHaveOtherMappings({ queue, partner, createdAt }: Entry): boolean {
    return queue === 'wmda' && (createdAt.getTime() < performance.timeOrigin || !partnerByCode(this.mappings, partner));
  }
}
