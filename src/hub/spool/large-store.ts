import { Failure } from '../../common/failure';
import type { Database, Lead, Session, Sql } from '../../database/database';
import { LARGE_STORE } from '../intake-queries';

/**
 * Stores one large file at a time on a second connection, so that the lead goes on with the other partners.
 * That connection holds a lock which the next lead waits for before it reads the `intake` table, and under the lock it checks
 * that its own lead still stands. So no lead misses a commit of the one before.
 */
export class LargeStore {
  private running?: Promise<void>;

  constructor(private readonly database: Database) {}

  get busy(): boolean {
    return this.running !== undefined;
  }

  async idle(): Promise<void> {
    await this.running;
  }

  /** Resolves once `work` is under way. `ended` gets its failure, if any. */
  async start(lead: Lead, work: (session: Session) => Promise<void>, ended: (error?: unknown) => void): Promise<void> {
    const side = await this.database.lead(LARGE_STORE);
    if (!side) throw new Failure('DATABASE_DOWN', 'Postgres still holds the connection of an earlier spool intake.');
    try {
      await lead.query('SELECT 1');
    } catch (error) {
      await side.release();
      throw error;
    }
    // A shutdown or a lost lead rolls the file back at its next statement, and the file stays in the spool.
    const sql: Sql = {
      query: (text, values) =>
        lead.lost ? Promise.reject(new Failure('DATABASE_DOWN', 'The lead is lost.')) : side.query(text, values),
    };
    this.running = work({ ...sql, transaction: (inside) => side.transaction(() => inside(sql)) })
      .catch((error: unknown) => error)
      .then(async (error) => {
        await side.release().catch(() => undefined);
        this.running = undefined;
        ended(error);
      });
  }
}
