import { until } from './until';

export interface Retrieved {
  originalMessage: any;
  metaInformation: any;
}

/** A registry that speaks Match-Connect itself, through the sandbox's public routes. A test plays its part. */
export class ScriptedPartner {
  private token?: string;
  private readonly retrieved = new Map<string, Retrieved[]>();
  private readonly claimed = new Set<Retrieved>();

  /** `env` holds the WMDA_* variables of that registry. */
  constructor(private readonly env: Record<string, string>) {}

  /** Posts a message and gives its referenceMessageId. */
  async send(path: string, message: object): Promise<string> {
    const reply = await this.post(path, message);
    return (reply.wmdaResponse ?? reply.metaInformation).referenceMessageId;
  }

  /** Every message that has come through that Retrieve endpoint so far. */
  async received(path: string): Promise<Retrieved[]> {
    const { messages } = await this.post(path, { limit: 100, shouldPeek: false });
    const all = [...(this.retrieved.get(path) ?? []), ...messages];
    this.retrieved.set(path, all);
    return all;
  }

  /** Waits for a message that no earlier call has returned. */
  async next(path: string, fits: (originalMessage: any) => boolean = () => true): Promise<Retrieved> {
    const isNext = (message: Retrieved) => !this.claimed.has(message) && fits(message.originalMessage);
    const found = await until(
      () => `a message at ${path}, which gave ${JSON.stringify(this.retrieved.get(path))}`,
      async () => (await this.received(path)).find(isNext),
    );
    this.claimed.add(found);
    return found;
  }

  /** Waits for the message response to one of its messages, and gives the `organisationResponse`. */
  async responseTo(id: string): Promise<any> {
    const answers = (message: any) => message.organisationResponse.referenceMessageId === id;
    return (await this.next('MessageResponseRetrieve', answers)).originalMessage.organisationResponse;
  }

  private async post(path: string, body: object): Promise<any> {
    const headers = { authorization: `Bearer ${await this.login()}`, 'content-type': 'application/json' };
    return call(`${this.env.WMDA_CONNECT_URL}/${path}`, JSON.stringify(body), headers);
  }

  private async login(): Promise<string> {
    const form = new URLSearchParams({
      grant_type: 'client_credentials',
      client_id: this.env.WMDA_CLIENT_ID!,
      client_secret: this.env.WMDA_CLIENT_SECRET!,
      resource: this.env.WMDA_CONNECT_RESOURCE!,
    });
    return (this.token ??= (await call(this.env.WMDA_TOKEN_URL!, form)).access_token);
  }
}

async function call(url: string, body: string | URLSearchParams, headers: Record<string, string> = {}): Promise<any> {
  const response = await fetch(url, { method: 'POST', body, headers: { 'user-agent': 'test-partner', ...headers } });
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${await response.text()}`);
  return response.json();
}
