import { once } from 'node:events';
import { createServer } from 'node:net';
import { errorCode } from '../common/error-code';
import { Failure } from '../common/failure';

const REASONS: Record<string, string> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'this user may not use the port',
  EADDRNOTAVAIL: 'this machine has no such address',
  ENOTFOUND: 'the host name is unknown',
  EAI_AGAIN: 'the host name cannot be looked up',
};

/** Puts a failure to listen into plain words. Any other error comes back as it is. */
export function explainListening(error: unknown, place: string, remedy: string): unknown {
  const reason = REASONS[errorCode(error) ?? ''];
  return reason ? new Failure('CANNOT_LISTEN', `Cannot listen on ${place}: ${reason}. ${remedy}`) : error;
}

/** Asked before all else, so that a gateway started twice by mistake leaves the first one's work and Postgres alone. */
export async function requireFreePort(host: string, port: number): Promise<void> {
  const probe = createServer((socket) => socket.destroy()).listen(port, host);
  await once(probe, 'listening').catch((error: unknown) => {
    throw explainListening(error, `${host}:${port}`, 'Set PORT or HOST to another value.');
  });
  await once(probe.close(), 'close');
}
