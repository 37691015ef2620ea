import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { loadMappings } from '../../src/config/load-mappings';
import { loadSettings } from '../../src/config/settings';
import { onCleanUp, tempFolder } from '../support/cleanup';

export interface Seen {
  method: string;
  path: string;
  headers: IncomingHttpHeaders;
  body: any;
  port?: number;
}

export type Answer = { status?: number; body?: unknown; headers?: Record<string, string> } | 'hang' | 'reset';
export type Script = (call: Seen) => Answer | Promise<Answer>;

const MAPPINGS = join(__dirname, '../../mappings');
export const mappings = loadMappings(MAPPINGS);

function write(response: ServerResponse, answer: Answer): void {
  if (answer === 'reset') response.destroy();
  if (typeof answer === 'string') return;
  const { status = 200, body = '', headers } = answer;
  response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
}

/** A server on loopback that says whatever a test tells it to, including what the sandbox never would. */
export async function scriptedWmda(script: Script, env: Record<string, string> = {}) {
  const calls: Seen[] = [];
  const logins: Seen[] = [];
  const login: Script = () => ({ body: { access_token: `token-${logins.length}`, expires_in: '3599' } });
  const scripts = { api: script, login };
  const server = createServer(async (request, response) => {
    const raw = await text(request).catch(() => '');
    const isLogin = request.url === '/token';
    const call = {
      method: request.method!,
      path: request.url!.replace(/^\/\w+\/api\/v2\//, ''),
      headers: request.headers,
      body: isLogin ? Object.fromEntries(new URLSearchParams(raw)) : raw && JSON.parse(raw),
      port: request.socket.remotePort,
    };
    (isLogin ? logins : calls).push(call);
    write(response, await scripts[isLogin ? 'login' : 'api'](call));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onCleanUp(close);
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const settings = loadSettings({
    BRIDGE_MAPPINGS_DIR: MAPPINGS,
    BRIDGE_SPOOL_DIR: tempFolder(),
    BRIDGE_POLL_MS: '20',
    BRIDGE_RETRY_MS: '10',
    BRIDGE_RETRY_MAX_MS: '80',
    WMDA_TOKEN_URL: `${origin}/token`,
    WMDA_CLIENT_ID: 'registry',
    WMDA_CLIENT_SECRET: 'hush&hush',
    WMDA_CONNECT_URL: `${origin}/connect/api/v2`,
    WMDA_CONNECT_RESOURCE: 'connect',
    WMDA_SEARCH_URL: `${origin}/search/api/v2/`,
    WMDA_SEARCH_RESOURCE: 'search',
    ...env,
  });
  return { calls, logins, scripts, settings, close };
}

export function accepted(referenceMessageId = 'id-1'): Answer {
  return { body: { wmdaResponse: { referenceMessageId } } };
}
