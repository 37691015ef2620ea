import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { onCleanUp } from './cleanup';

/** A TCP line to one of the test's own servers, which the test can cut or silence. `url` is the given one, led through it. */
export async function lineTo(target: string): Promise<{ url: string; cut(): void; silence(): void; mend(): void }> {
  const url = new URL(target);
  const { hostname, port } = url;
  const sockets = new Set<Socket>();
  let broken = false;
  let silent = false;

  function join(from: Socket, to: Socket): void {
    sockets.add(from);
    from.on('error', () => undefined).pipe(to);
    if (silent) from.unpipe(to).resume();
    from.on('close', () => sockets.delete(from) && to.destroy());
  }

  function cut(): void {
    broken = true;
    for (const socket of sockets) socket.destroy();
  }

  /** The connections stay open, and all that is sent on them is lost, also after the line is mended. */
  function silence(): void {
    silent = true;
    for (const socket of sockets) socket.unpipe().resume();
  }

  const server = createServer({ noDelay: true }, (near) => {
    if (broken) return void near.destroy();
    const far = connect({ host: hostname, port: Number(port), noDelay: true });
    join(near, far);
    join(far, near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onCleanUp(() => {
    cut();
    server.close();
  });
  url.port = String((server.address() as AddressInfo).port);
  return { url: url.href, cut, silence, mend: () => (broken = silent = false) };
}
