import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { describe } from '../model/describe';
import type { Directory } from '../model/directory';
import type { Message } from '../model/message';
import { REGISTRIES, type Registry } from '../registries';
import { mishapKind, POST_MISHAPS } from '../steps/mishaps';
import { ENDPOINTS } from '../wire/endpoints';
import { readConnect } from '../wire/read-connect';
import { writeConnect } from '../wire/write-connect';
import { Queue } from './queue';
import { type Reply, SearchApi } from './search';

const byIon = (ion: unknown) => REGISTRIES.find((registry) => registry.ion === Number(ion));

/** WMDA on loopback. Unlike the sandbox, it can aim a fault at one conversation among thousands. */
export class Wmda {
  readonly search: SearchApi;
  /** Every call gets 503. */
  down = false;
  /** Counts the calls that change something. */
  activity = 0;
  /** Posts that the model partners have yet to read. */
  readonly delivered: { to: Registry; message: Message }[] = [];
  private readonly queues = new Map(REGISTRIES.map((registry) => [registry, new Queue()]));
  private readonly server = createServer((request, response) => {
    const chunks: Buffer[] = [];
    request.on('data', (chunk: Buffer) => chunks.push(chunk));
    request.on('end', () => {
      const [status, body] = this.answer(request, Buffer.concat(chunks).toString());
      response.writeHead(status, { 'content-type': 'application/json' }).end(body && JSON.stringify(body));
    });
  });

  constructor(
    private readonly directory: Directory,
    private readonly clock: () => number,
  ) {
    this.search = new SearchApi(directory);
    // A connection that closes as a post sets out would put that post in doubt.
    this.server.keepAliveTimeout = 600_000;
  }

  async start(): Promise<void> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
  }

  stop(): void {
    this.server.close().closeAllConnections();
  }

  settingsFor({ ion }: Registry): Record<string, string> {
    const url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    return {
      WMDA_TOKEN_URL: `${url}/token`,
      WMDA_CLIENT_ID: String(ion),
      WMDA_CLIENT_SECRET: 'simulated',
      WMDA_CONNECT_URL: `${url}/connect/api/v2`,
      WMDA_CONNECT_RESOURCE: 'connect',
      WMDA_SEARCH_URL: `${url}/search/api/v2`,
      WMDA_SEARCH_RESOURCE: 'search',
    };
  }

  get queued(): number {
    return [...this.queues.values()].reduce((sum, { size }) => sum + size, 0);
  }

  /** A model partner's post. */
  post(from: Registry, to: Registry, message: Message): void {
    const { path, body } = writeConnect(to, message);
    const id = this.identify(message);
    if (message.kind === 'request') message.request!.messageId = id;
    this.queues.get(to)!.add(path, body, id, from.ion, this.clock());
  }

  private identify(message: Message | undefined): string {
    const id = randomUUID();
    if (message) this.directory.messages.set((message.id = id), message);
    return id;
  }

  private answer({ url = '', headers }: IncomingMessage, text: string): Reply {
    // The token is the caller's ION.
    if (url === '/token')
      return [200, { access_token: new URLSearchParams(text).get('client_id'), expires_in: '3600' }];
    const [, api, path = ''] = /^\/(\w+)\/api\/v2\/(.*)/.exec(url) ?? [];
    const caller = byIon(headers.authorization?.replace('Bearer ', ''));
    if (!caller) return [401];
    if (this.down) return [503];
    const body = text ? JSON.parse(text) : undefined;
    if (path === 'availableMessages') return [200, this.queues.get(caller)!.overview()];
    // Match lists are read again and again, for as long as a patient is active.
    if (!path.includes('searchResults')) this.activity++;
    if (api === 'search') return this.search.answer(path, body);
    if (path.endsWith('Retrieve')) return [200, this.queues.get(caller)!.retrieve(path, body)];
    return ENDPOINTS.has(path) ? this.take(caller, path, body) : [404];
  }

  private take(from: Registry, path: string, body: any): Reply {
    const to = byIon(body.receivingRegistry)!;
    const message = readConnect(this.directory, from, to, path, body);
    const fault = message && this.faultFor(message);
    if (fault && !fault.delivered) return [fault.status, { message: 'Not taken' }];
    const referenceMessageId = this.identify(message);
    if (to.hasGateway) this.queues.get(to)!.add(path, body, referenceMessageId, from.ion, this.clock());
    else if (message) this.delivered.push({ to, message });
    return fault ? [fault.status] : [200, { wmdaResponse: { referenceMessageId, responseType: 'Success' } }];
  }

  private faultFor(message: Message) {
    const { conversation } = message.contact.patient;
    const name = conversation.spring(POST_MISHAPS, message);
    if (!name) return undefined;
    const fault = mishapKind(name).post!;
    conversation.noteMishap(name, message);
    conversation.narrate(`  the post of ${describe(message)} gets ${fault.status}: ${name}`);
    if (fault.then) conversation.traps.unshift({ name: fault.then, kinds: [message.kind] });
    return fault;
  }
}
