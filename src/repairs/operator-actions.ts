import type { Logger } from 'pino';
import { Injectable } from '@nestjs/common';
import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import { Database, type Sql } from '../database/database';
import type { Caller } from '../journal/audit';
import { lockTranslation } from '../journal/translate-queue';
import { patientsWithoutSearch } from '../match-lists/missing-searches';
import { InjectLog, InjectMappings, InjectSettings } from '../runtime/inject';
import { Signals } from '../runtime/signals';
import type { DonorLink } from '../translation/operator/links';
import { clearDoubt, discard, type Discarded } from './discard';
import { linkDonor, type Linked, linkRequest } from './link';
import { followAction, type Preview } from './preview';
import { Repair } from './repair';
import { attach, closeRequest, type Sent, type Upload } from './request-actions';
import { type Retried, retryHeld, retryOne } from './retry';
import { startSearchesFor } from './start-searches';

export type Work<Result> = (repair: Repair) => Promise<Result>;

/** The translation waits for one such batch at most. */
const PATIENTS_AT_ONCE = 200;

/** What an operator does. Each action commits with its line in the audit trail, or leaves nothing. */
@Injectable()
export class OperatorActions {
  constructor(
    @InjectSettings() private readonly settings: Settings,
    @InjectMappings() private readonly mappings: Mappings,
    @InjectLog() private readonly log: Logger,
    private readonly database: Database,
    private readonly signals: Signals,
  ) {}

  retry(id: string, caller: Caller): Promise<{ id: string }> {
    return this.run(caller, (repair) => retryOne(repair, id));
  }

  retryHeld({ code, partner }: { code: string; partner?: string }, caller: Caller): Promise<Retried> {
    return this.run(caller, (repair) => retryHeld(repair, code, partner));
  }

  discard(id: string, reason: string, caller: Caller): Promise<Discarded> {
    return this.run(caller, (repair) => discard(repair, id, reason));
  }

  clearDoubt(id: string, caller: Caller): Promise<{ id: string }> {
    return this.run(caller, (repair) => clearDoubt(repair, id));
  }

  linkDonor(link: DonorLink, caller: Caller): ReturnType<typeof linkDonor> {
    return this.run(caller, (repair) => linkDonor(repair, link));
  }

  linkRequest(correlationId: string, referenceMessageId: string, replace: boolean, caller: Caller): Promise<Linked> {
    return this.run(caller, (repair) => linkRequest(repair, correlationId, referenceMessageId, replace));
  }

  async startSearches(caller: Caller): Promise<{ started: number }> {
    const patients = await patientsWithoutSearch(this.database, this.mappings);
    for (let at = 0; at < patients.length; at += PATIENTS_AT_ONCE) {
      await this.run(caller, (repair) => startSearchesFor(repair, patients.slice(at, at + PATIENTS_AT_ONCE)));
    }
    return { started: patients.length };
  }

  attach(correlationId: string, upload: Upload, caller: Caller): Promise<Sent> {
    return this.run(caller, (repair) => attach(repair, correlationId, upload));
  }

  close(correlationId: string, caller: Caller): Promise<{ id: string }> {
    return this.run(caller, (repair) => closeRequest(repair, correlationId));
  }

  async run<Result>(caller: Caller, work: Work<Result>): Promise<Result> {
    const { repair, result } = await this.database.transaction((sql) => this.perform(sql, caller, work));
    repair.batch.announce(this.log, this.signals);
    return result;
  }

  /** Says what `run` would lead to as things stand, and changes nothing. */
  preview<Result>(caller: Caller, work: Work<Result>): Promise<Preview<Result>> {
    return this.database.transaction(async (sql) => {
      const { repair, result } = await this.perform(sql, caller, work);
      return followAction(repair, result);
    }, 'ROLLBACK');
  }

  private async perform<Result>(
    sql: Sql,
    caller: Caller,
    work: Work<Result>,
  ): Promise<{ repair: Repair; result: Result }> {
    await lockTranslation(sql);
    const repair = new Repair(sql, this.mappings, this.settings, caller);
    const result = await work(repair);
    await repair.batch.save();
    return { repair, result };
  }
}
