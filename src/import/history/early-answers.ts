import { HUB_REQUESTS } from '../../translation/facts/request-kinds';
import type { Place, Scratch } from '../scratch/scratch';
import type { Archived } from './statements';

/** Beyond this, the oldest are given up. Their requests are most likely older than the archive. */
const MOST = 50_000;

type Stored = Omit<Archived, 'partner' | 'item'> & { item: Omit<Archived['item'], 'bytes'> & { bytes: string } };

/** `join` makes a new string. One that only refers to REF_CODE would keep its whole file in memory. */
const keyOf = ({ partner, item }: Archived): string => [partner.hubCode, item.statement.fields.REF_CODE].join(' ');

/** The order between sent and received files can be wrong, so a follow-up that comes before its request waits for it. */
export class EarlyAnswers {
  private readonly waiting = new Map<string, (Place & Pick<Archived, 'partner'>)[]>();
  private count = 0;

  constructor(private readonly scratch: Scratch) {}

  /** Gives those that there is no more room for. */
  keep(answer: Archived): Archived[] {
    const { partner, item, ...rest } = answer;
    const stored: Stored = { ...rest, item: { ...item, bytes: item.bytes.toString('base64') } };
    const { at, length } = this.scratch.append(Buffer.from(JSON.stringify(stored)));
    const kept = { at, length, partner };
    if (!this.waiting.get(keyOf(answer))?.push(kept)) this.waiting.set(keyOf(answer), [kept]);
    return ++this.count > MOST ? this.remove(this.waiting.keys().next().value ?? '') : [];
  }

  /** Those that have waited for this statement. They count as being of its time. */
  after(request: Archived): Archived[] {
    if (!HUB_REQUESTS.includes(request.item.statement.type)) return [];
    return this.remove(keyOf(request)).map((answer) => ({ ...answer, moment: request.moment }));
  }

  *rest(): Generator<Archived> {
    for (const key of [...this.waiting.keys()]) yield* this.remove(key);
  }

  private remove(key: string): Archived[] {
    const answers = this.waiting.get(key) ?? [];
    this.waiting.delete(key);
    this.count -= answers.length;
    return answers.map(({ partner, ...place }) => {
      const { item, ...rest } = JSON.parse(this.scratch.read(place).toString()) as Stored;
      return { ...rest, partner, item: { ...item, bytes: Buffer.from(item.bytes, 'base64') } };
    });
  }
}
