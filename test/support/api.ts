import { type OutgoingHttpHeaders, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { until } from './until';

export interface Reply {
  status: number;
  headers: Record<string, unknown>;
  body: any;
}

/** A client of the gateway's HTTP routes. It adds no header but the token, and keeps no connection over a restart. */
export class Api {
  constructor(
    readonly url: string,
    readonly token?: string,
  ) {}

  withToken(token: string | undefined): Api {
    return new Api(this.url, token);
  }

  get(path: string): Promise<Reply> {
    return this.call('GET', path);
  }

  postFml(body: string | Buffer, headers: OutgoingHttpHeaders = {}): Promise<Reply> {
    return this.call('POST', '/api/v1/emdis', body, headers);
  }

  messages(state?: string): Promise<any[]> {
    return this.items('messages', { limit: '1000', ...(state && { state }) });
  }

  correlations(query: { refCode?: string; referenceMessageId?: string }): Promise<any[]> {
    return this.items('correlations', query);
  }

  /** Waits until no entry is pending or waiting. */
  async settled(): Promise<void> {
    let backlog: any;
    await until(
      () => `an empty backlog, not ${JSON.stringify(backlog)}`,
      async () => {
        ({ backlog } = (await this.get('/health/status')).body);
        return backlog?.pending.count === 0 && backlog.waiting.count === 0;
      },
    );
  }

  call(method: string, path: string, body?: string | Buffer, extra: OutgoingHttpHeaders = {}): Promise<Reply> {
    const headers = { ...(this.token && { authorization: `Bearer ${this.token}` }), ...extra };
    return new Promise((resolve, reject) => {
      const outgoing = request(this.url + path, { method, headers, agent: false }, (response) => {
        text(response)
          .then((json) => ({ status: response.statusCode ?? 0, headers: response.headers, body: JSON.parse(json) }))
          .then(resolve, reject)
          .finally(() => outgoing.destroy());
      });
      outgoing.on('error', reject).end(body);
    });
  }

  private async items(route: string, query: Record<string, string>): Promise<any[]> {
    const { status, body } = await this.get(`/api/v1/${route}?${new URLSearchParams(query)}`);
    if (status !== 200) throw new Error(`${route} answered ${status}: ${JSON.stringify(body)}`);
    return body.items;
  }
}
