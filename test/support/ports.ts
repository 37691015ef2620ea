import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';

/** Holds a port on loopback until it is released. */
export async function takePort(): Promise<{ port: number; release(): Promise<unknown> }> {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { port: (server.address() as AddressInfo).port, release: () => once(server.close(), 'close') };
}

export async function freePort(): Promise<number> {
  const { port, release } = await takePort();
  await release();
  return port;
}
