import { Failure, type FailureSummary } from '../common/failure';
import { RetryTimer } from '../runtime/retry-timer';
import type { Troubles } from '../runtime/troubles';
import type { NodeContext } from './node-context';

/** A mail server's refusal is about one mail and not about the server, so the status must say which. */

export const isRefusal = ({ code }: FailureSummary): boolean => code === 'ECS_MAIL_REFUSED';

/** The subject under which the delivery reports this partner's new messages. */
export const deliverySubject = (partner: string): string => `hub-delivery ${partner}`;

export async function troubleOf(troubles: Troubles, subject: string): Promise<FailureSummary | undefined> {
  return (await troubles.current()).find((trouble) => trouble.subject === subject);
}

/** A trouble keeps its first cause, which may name a message that has been discarded since, or none. */
export async function replaceTrouble(troubles: Troubles, subject: string, failure: FailureSummary): Promise<void> {
  const before = await troubleOf(troubles, subject);
  if (before && before.cause !== failure.cause) troubles.end(subject);
  troubles.begin(subject, failure);
}

/** The stand-ins and second copies that the server refuses. Each backs off by itself, and the other mails go on. */
export class RefusedCopies {
  private readonly refused = new Map<string, { failure: Failure; timer: RetryTimer }>();

  constructor(private readonly context: NodeContext) {}

  isDue(key: string): boolean {
    return this.refused.get(key)?.timer.isDue ?? true;
  }

  note(key: string, { code, cause }: FailureSummary, which: string): void {
    const timer = this.refused.get(key)?.timer ?? new RetryTimer(this.context.settings);
    timer.failed();
    this.refused.set(key, { failure: new Failure(code, `${cause} ${which}`), timer });
  }

  /** Reports the first of those that are still owed. */
  async report(owed: readonly string[]): Promise<void> {
    const { troubles, node } = this.context;
    for (const key of this.refused.keys()) if (!owed.includes(key)) this.refused.delete(key);
    const [subject, [first]] = [`ecs ${node.partner} copies`, this.refused.values()];
    if (first) await replaceTrouble(troubles, subject, first.failure);
    else troubles.end(subject);
  }
}
