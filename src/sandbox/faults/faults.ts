import { z } from 'zod';
import type { Call, Reply } from '../http/call';
import type { Inbox, Queued } from '../queue/inbox';
import { checked } from '../refusal';
import { CALL_FAULTS, QUEUE_FAULTS, type FaultContext } from './table';

type CallName = keyof typeof CALL_FAULTS;
type QueueName = keyof typeof QUEUE_FAULTS;

const fault = z.strictObject({
  name: z.enum(Object.keys({ ...CALL_FAULTS, ...QUEUE_FAULTS }) as (CallName | QueueName)[]),
  /** How many more calls or messages it meets. Absent: until it is cleared. */
  count: z.int().positive().optional(),
  path: z.string().min(1).optional(),
  status: z.int().min(500).max(599).default(502),
  retryAfter: z.int().min(0).default(1),
  limit: z.int().positive().default(2),
});

export type Fault = z.input<typeof fault>;
type Active = z.output<typeof fault>;

/** The named faults that are in force. */
export class Faults {
  private active: Active[] = [];

  constructor(private readonly services: Pick<FaultContext, 'login' | 'searches'>) {}

  list(): Fault[] {
    return this.active.map((each) => ({ ...each }));
  }

  add(given: unknown): void {
    this.active.push(checked(fault, given));
  }

  clear(): void {
    this.active = [];
  }

  /** Puts the faults before `serve`. The oldest one that meets a call has it. */
  around(serve: FaultContext['serve']): (call: Call) => Promise<Reply> {
    return async (call) => {
      const met = this.take(call.path, (name) => name in CALL_FAULTS && CALL_FAULTS[name as CallName].meets(call));
      return met ? CALL_FAULTS[met.name as CallName].play({ ...met, ...this.services, call, serve }) : serve(call);
    };
  }

  /** Call it before a message gets its number, and the result once the message is in the queue. */
  onQueue(inbox: Inbox, retrieve: string): (message: Queued) => void {
    const met = this.take(retrieve, (name) => name in QUEUE_FAULTS);
    const { before, after } = met ? QUEUE_FAULTS[met.name as QueueName] : {};
    before?.(inbox);
    return (message) => after?.(inbox, message);
  }

  private take(path: string, meets: (name: Active['name']) => boolean): Active | undefined {
    const met = this.active.find((each) => (each.path ?? path) === path && meets(each.name));
    if (met?.count !== undefined && --met.count === 0) this.active = this.active.filter((each) => each !== met);
    return met;
  }
}
