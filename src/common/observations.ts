import { channel } from 'node:diagnostics_channel';

interface Observation<T> {
  publish(message: T): void;
  /** Gives the function that ends the subscription. */
  subscribe(hear: (message: T) => void): () => void;
}

function observation<T>(name: string): Observation<T> {
  const line = channel(`emdis-bridge:${name}`);
  return {
    publish: (message) => line.publish(message),
    subscribe(hear) {
      const listener = (message: unknown): void => hear(message as T);
      line.subscribe(listener);
      return () => void line.unsubscribe(listener);
    },
  };
}

export interface Step {
  entry: { id: string; queue: string; direction: string; type: string; partner: string; state?: string; code?: string };
  event: string;
}

export interface WmdaCallEnd {
  service: string;
  /** The reply's HTTP status, or the code of the fault that came instead. */
  result: number | string;
  seconds: number;
}

/** What the lower layers tell the metrics, without knowing of them. A step is told after its commit. */
export const STEPS = observation<Step>('step');
export const WMDA_CALLS = observation<WmdaCallEnd>('wmda-call');
