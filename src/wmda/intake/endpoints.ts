import type { Mappings } from '../../config/mapping';
import { CONNECT_TYPES, type ConnectType } from '../../config/profile';

export interface Endpoint {
  path: string;
  /** Absent for a guessed endpoint, whose messages are held. */
  type?: ConnectType;
}

/** A key comes from outside, and goes into a path and into the log. */
export function safeKey(key: string): string {
  return key.replace(/\W/g, '_').slice(0, 64);
}

/** Where to fetch the messages under a key of `availableMessages`: by the first profile that knows it, else a guess. */
export function endpointsOf(key: string, { profile, profiles }: Mappings): Endpoint[] {
  for (const { messages } of [profile, ...profiles]) {
    const types = CONNECT_TYPES.filter((type) => messages[type].key?.toLowerCase() === key.toLowerCase());
    const endpoints = types.flatMap((type) => messages[type].retrieve.map((path) => ({ path, type })));
    if (endpoints.length > 0) return endpoints;
  }
  return [{ path: `${safeKey(key)}Retrieve` }];
}
