import { Failure } from '../common/failure';
import type { Mappings } from '../config/mapping';
import { partnerByCode } from '../config/partners';
import type { Settings } from '../config/settings';
import { uploadIsOn } from '../config/settings/upload';
import type { Sql } from '../database/database';
import { appendAudit, type Caller, type Subject } from '../journal/audit';
import { Batch } from '../journal/batch';
import type { BaseContext, TranslationContext } from '../translation/core/translation';
import { Hold, Refusal } from '../translation/fields/stops';
import { type EntryToRepair, lockEntry } from './queries';

/** One action of an operator: one transaction, which no translation runs beside. */
export class Repair {
  readonly batch: Batch;

  constructor(
    readonly sql: Sql,
    readonly mappings: Mappings,
    readonly settings: Settings,
    readonly caller: Caller,
  ) {
    this.batch = new Batch(sql, mappings, uploadIsOn(settings));
  }

  audit(action: string, subject: Subject): Promise<void> {
    return appendAudit(this.sql, this.caller, action, subject);
  }

  async entry(id: string): Promise<EntryToRepair> {
    const entry = await lockEntry(this.sql, id);
    if (!entry) throw new Failure('NOT_FOUND', 'There is no such message.');
    return entry;
  }

  /** Runs pure work on the facts. A refusal that it returns ends the action. */
  async decide<Result>(work: () => Result | Refusal): Promise<Result> {
    const [result] = await this.batch.run([undefined], work).catch((error: unknown) => {
      throw error instanceof Hold ? new Failure(error.code, `${error.cause}.`) : error;
    });
    if (result instanceof Refusal) throw new Failure(result.code, `${result.cause}.`);
    return result as Result;
  }

  baseContext({ id, createdAt, code }: Pick<EntryToRepair, 'id' | 'createdAt' | 'code'>): BaseContext {
    const { facts, now } = this.batch;
    const entry = { id, receivedAt: createdAt, lastCode: code, expired: false };
    return { mappings: this.mappings, facts, now, withoutEcs: !this.settings.BRIDGE_LEGACY_SPOOL_DIR, entry };
  }

  /** Nothing, if the entry's partner has no mapping file. */
  translationContext(
    entry: Pick<EntryToRepair, 'id' | 'createdAt' | 'code' | 'partner'>,
  ): TranslationContext | undefined {
    const partner = partnerByCode(this.mappings, entry.partner);
    return partner && { ...this.baseContext(entry), partner };
  }
}
