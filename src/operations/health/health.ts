import { Injectable } from '@nestjs/common';
import { Failure } from '../../common/failure';
import { Runtime } from '../../relay/runtime';
import type { Trouble } from '../../relay/troubles';
import { readMarker } from '../../store/markers';
import { type Backlog, countInDoubt, ping, readBacklog } from '../../store/status';

interface Figures {
  backlog: Backlog;
  inDoubt: number;
  lastPoll: { at: string } | null;
  sequenceGaps: { count: number; latest: object[] };
}

/** The figures are missing while Postgres is down. */
export interface Status extends Partial<Figures> {
  status: 'ok' | 'degraded';
  database: 'up' | 'down';
  troubles: Trouble[];
  /** What is wrong and what to do, in words. */
  problems: string[];
}

/** A probe wants an answer long before a silent Postgres has run into its time-out. */
const PATIENCE_MS = 3000;

function promptly<T>(answer: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Failure('DATABASE_DOWN', 'Postgres does not answer.')), PATIENCE_MS);
    answer.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}

@Injectable()
export class Health {
  constructor(private readonly runtime: Runtime) {}

  /** All that readiness asks: with Postgres up the hub's messages can be taken in, whatever WMDA does. */
  requireDatabase(): Promise<void> {
    return promptly(ping(this.runtime.database));
  }

  async status(): Promise<Status> {
    const [troubles, figures] = await Promise.all([
      promptly(this.runtime.troubles.current()).catch(() => []),
      promptly(this.figures()).catch(() => undefined),
    ]);
    const well = figures?.backlog.held.count === 0 && troubles.length === 0;
    const problems = troubles.map(({ subject, cause }) => `${subject}: ${cause}`);
    return { problems, status: well ? 'ok' : 'degraded', database: figures ? 'up' : 'down', troubles, ...figures };
  }

  private async figures(): Promise<Figures> {
    const { database } = this.runtime;
    return {
      backlog: await readBacklog(database),
      inDoubt: await countInDoubt(database),
      lastPoll: (await readMarker(database, 'last poll')) ?? null,
      sequenceGaps: (await readMarker(database, 'sequence gaps')) ?? { count: 0, latest: [] },
    };
  }
}
