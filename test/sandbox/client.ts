import { type Sandbox, type SandboxOptions, startSandbox } from '../../src/sandbox';

const running: Sandbox[] = [];
afterEach(() => Promise.all(running.splice(0).map((sandbox) => sandbox.close())));

export const HOUR = 3_600_000;

/** Two registries that only do what the test does, and the patients of the two examples. */
export const SILENT = [
  { ion: 9991, wmdaIds: [123456] },
  { ion: 9992, wmdaIds: [654321] },
];

export async function start(options: SandboxOptions = { registries: SILENT }) {
  const clock = { now: Date.parse('2027-01-12T09:30:00Z') };
  const sandbox = await startSandbox({ now: () => clock.now, ...options });
  running.push(sandbox);
  return { sandbox, clock, xa: new Client(sandbox.env(9991)), xb: new Client(sandbox.env(9992)) };
}

export async function read(response: Response): Promise<{ status: number; text: string; body: any }> {
  const text = await response.text();
  const isJson = response.headers.get('content-type')?.includes('json');
  return { status: response.status, text, body: isJson ? JSON.parse(text) : undefined };
}

/** A registry's client, which logs in anew for each call so that a test can move the clock. */
export class Client {
  constructor(readonly env: Record<string, string>) {}

  async login(changes: Record<string, string> = {}) {
    const body = new URLSearchParams({
      grant_type: 'client_credentials',
      client_id: this.env.WMDA_CLIENT_ID!,
      client_secret: this.env.WMDA_CLIENT_SECRET!,
      resource: this.env.WMDA_CONNECT_RESOURCE!,
      ...changes,
    });
    return read(await fetch(this.env.WMDA_TOKEN_URL!, { method: 'POST', body }));
  }

  async call(api: 'CONNECT' | 'SEARCH' | 'UPLOAD', method: string, path: string, body?: unknown, token?: string) {
    token ??= (await this.login({ resource: this.env[`WMDA_${api}_RESOURCE`]! })).body.access_token;
    const headers: Record<string, string> = { authorization: `Bearer ${token}` };
    if (!(body instanceof FormData)) headers['content-type'] = 'application/json';
    const sent = body instanceof FormData || typeof body === 'string' ? body : JSON.stringify(body);
    return read(await fetch(`${this.env[`WMDA_${api}_URL`]}/${path}`, { method, headers, body: sent }));
  }

  post(path: string, body: unknown) {
    return this.call('CONNECT', 'POST', path, body);
  }

  async available() {
    return (await this.call('CONNECT', 'GET', 'availableMessages')).body;
  }

  async retrieve(path: string, selection: object = {}): Promise<any[]> {
    return (await this.post(path, selection)).body.messages;
  }
}
