import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Failure } from '../common/failure';
import type { Mappings } from '../config/mapping';
import { Database, type Sql } from '../database/database';
import { appendAudit, type Caller } from '../journal/audit';
import { hubEntries } from '../journal/entries';
import { withFallback } from '../journal/not-stored';
import { InjectMappings } from '../runtime/inject';
import { HubReceiver, type Received } from './hub-receiver';
import { claimKey, recordAnswer } from './intake-queries';
import { SpoolMarks } from './spool/spool-marks';

export interface Accepted {
  ids: string[];
  repeated: boolean;
}

/** A body may hold an inventory, whose ids would swamp the audit trail. */
const AUDITED_IDS = 100;

const sha256 = (data: string | Buffer): string => createHash('sha256').update(data).digest('base64');

/** Takes FML that the hub hands over in a request. */
@Injectable()
export class HubIntake {
  constructor(
    @InjectMappings() private readonly mappings: Mappings,
    private readonly database: Database,
    private readonly receiver: HubReceiver,
    private readonly marks: SpoolMarks,
  ) {}

  /** Commits the whole body or nothing. A repeated key stores nothing and gets the first answer. */
  async accept(bytes: Buffer, idempotencyKey?: string, operator?: Caller): Promise<Accepted> {
    await this.marks.requireOwnDatabase();
    const received = await withFallback(this.database, async (sql, careful) => {
      const stored = await (idempotencyKey
        ? this.storeOnce(sql, bytes, idempotencyKey, careful)
        : this.store(sql, bytes, careful));
      if (operator && !('repeated' in stored)) {
        const messages = stored.ids.slice(0, AUDITED_IDS).map(String);
        await appendAudit(sql, operator, 'message.post', { messages, count: stored.ids.length });
      }
      return stored;
    });
    if ('repeated' in received) return received;
    await received.announce();
    return { ids: received.ids.map(String), repeated: false };
  }

  private async storeOnce(
    sql: Sql,
    bytes: Buffer,
    idempotencyKey: string,
    careful: boolean,
  ): Promise<Received | Accepted> {
    // The hub's key may be of any length and may name a patient.
    const key = sha256(idempotencyKey);
    const digest = sha256(bytes);
    const first = await claimKey(sql, key);
    if (first?.digest === digest) return { ids: first.ids.map(String), repeated: true };
    if (first) {
      throw new Failure('IDEMPOTENCY_CONFLICT', 'This Idempotency-Key came with another body before. Use a new key.');
    }
    const received = await this.store(sql, bytes, careful);
    await recordAnswer(sql, key, { digest, ids: received.ids });
    return received;
  }

  private async store(sql: Sql, bytes: Buffer, careful: boolean): Promise<Received> {
    const received = await this.receiver.receive(sql, () => hubEntries(bytes, {}, this.mappings), careful);
    if (received.ids.length === 0) throw new Failure('EMPTY_BODY', 'The body holds no FML statement.');
    return received;
  }
}
