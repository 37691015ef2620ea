import { HUB_REQUESTS } from '../../translation/facts/request-kinds';
import type { Archived } from './statements';

/** Beyond this, the oldest are given up. Their requests are most likely older than the archive. */
const MOST = 50_000;

const keyOf = ({ partner, item }: Archived): string => `${partner.hubCode} ${item.statement.fields.REF_CODE}`;

/** The order between sent and received files can be wrong, so a follow-up that comes before its request waits for it. */
export class EarlyAnswers {
  private readonly waiting = new Map<string, Archived[]>();
  private count = 0;

  /** Gives those that there is no more room for. */
  keep(answer: Archived): Archived[] {
    // A slice would keep its whole file in memory.
    const kept = { ...answer, item: { ...answer.item, bytes: Buffer.from(answer.item.bytes) } };
    if (!this.waiting.get(keyOf(kept))?.push(kept)) this.waiting.set(keyOf(kept), [kept]);
    return ++this.count > MOST ? this.remove(this.waiting.keys().next().value ?? '') : [];
  }

  /** Those that have waited for this statement. They count as being of its time. */
  after(request: Archived): Archived[] {
    if (!HUB_REQUESTS.includes(request.item.statement.type)) return [];
    return this.remove(keyOf(request)).map((answer) => ({ ...answer, moment: request.moment }));
  }

  rest(): Archived[] {
    return [...this.waiting.keys()].flatMap((key) => this.remove(key));
  }

  private remove(key: string): Archived[] {
    const answers = this.waiting.get(key) ?? [];
    this.waiting.delete(key);
    this.count -= answers.length;
    return answers;
  }
}
