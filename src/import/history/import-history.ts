import type { ErrorCode } from '../../common/codes';
import { Failure } from '../../common/failure';
import { Signals } from '../../runtime/signals';
import type { Kind } from '../../translation/facts/records';
import { describeFault } from '../../translation/sources/source';
import type { Report } from '../report';
import type { ImportRun } from '../run';
import type { Scratch } from '../scratch/scratch';
import { EarlyAnswers } from './early-answers';
import { learnBatch } from './learn-batch';
import type { Archived } from './statements';

/** A gateway's translation waits for one batch at most. */
const BATCH = 500;

const COUNTED: Partial<Record<Kind, keyof Report['added']>> = {
  hubPatient: 'patients',
  hubInstitution: 'addresses',
  donor: 'donors',
};

class HistoryImport {
  private readonly queue: Archived[] = [];

  constructor(
    private readonly run: ImportRun,
    private readonly early: EarlyAnswers,
  ) {}

  async read(statements: AsyncIterable<Archived>): Promise<void> {
    for await (const archived of statements) {
      const { location, item } = archived;
      if (item.fault) {
        this.run.report.history.rejected++;
        this.run.report.find(location, new Failure(item.fault.code, describeFault(item.fault)));
      } else if (this.queue.push(archived, ...this.early.after(archived)) >= BATCH)
        await this.learn(this.queue.splice(0));
    }
    while (this.queue.length > 0) await this.learn(this.queue.splice(0));
    const rest: Archived[] = [];
    for (const answer of this.early.rest()) if (rest.push(answer) === BATCH) await this.learn(rest.splice(0), false);
    if (rest.length > 0) await this.learn(rest, false);
  }

  private async learn(batch: Archived[], patient = true): Promise<void> {
    const { database, report } = this.run;
    const { fresh, added, requests, woken } = await database.transaction((sql) =>
      learnBatch(sql, batch, this.run, patient),
    );
    if (woken > 0) new Signals(database).raise('translate');
    report.woken += woken;
    report.added.requests += requests;
    report.history.repeated += batch.length - fresh.length;
    for (const counter of added.flatMap(({ kind }) => COUNTED[kind] ?? [])) report.added[counter]++;
    const givenUp: Archived[] = [];
    for (const { archived, early, fault } of fresh) {
      if (early) givenUp.push(...this.early.keep(archived));
      else this.count(archived, fault);
      this.queue.push(...this.early.after(archived));
    }
    if (givenUp.length > 0) await this.learn(givenUp, false);
  }

  private count({ location }: Archived, fault?: { code: ErrorCode; cause: string }): void {
    const { report } = this.run;
    report.history[fault ? 'rejected' : 'taken']++;
    if (fault) report.find(location, new Failure(fault.code, fault.cause));
  }
}

export function importHistory(statements: AsyncIterable<Archived>, run: ImportRun, scratch: Scratch): Promise<void> {
  return new HistoryImport(run, new EarlyAnswers(scratch)).read(statements);
}
