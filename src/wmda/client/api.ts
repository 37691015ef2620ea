import { type FormData, Response } from 'undici';
import { WmdaFault } from './fault';
import type { FrontEnd } from './front-end';
import type { Call, Http, Reply } from './http';
import { type ApiName, type ApiSettings, Login } from './login';
import { statusFault } from './reply';

const isNotFound = (error: unknown): error is WmdaFault =>
  error instanceof WmdaFault && error.code === 'WMDA_NOT_FOUND';

function asOutage({ message }: WmdaFault, reason: string): WmdaFault {
  return new WmdaFault('WMDA_UNAVAILABLE', `${message} It counts as an outage, since ${reason}.`);
}

/** One of WMDA's APIs: a base URL and the token that goes with it. */
export class Api {
  private readonly login: Login;
  private readonly base: string;
  private readonly worked = new Set<string>();

  constructor(
    private readonly http: Http,
    settings: ApiSettings,
    private readonly name: ApiName,
    private readonly frontEnd?: FrontEnd,
  ) {
    this.login = new Login(http, settings, `WMDA_${name}_RESOURCE`);
    this.base = (settings[`WMDA_${name}_URL`] ?? '').replace(/\/+$/, '');
  }

  /** Gives a 2xx reply or throws a `WmdaFault`. A 404 counts only if WMDA answers its polls meanwhile. */
  call(method: Call['method'], path: string, body?: Call['body'], headers?: Call['headers']): Promise<Reply> {
    return this.callPlainly(method, path, body, headers).catch(async (error: unknown) => {
      throw isNotFound(error) && (await this.frontEnd?.isFailing()) ? asOutage(error, 'the polls fail too') : error;
    });
  }

  /** For a path that names nothing which could be gone. Once it has worked, its 404 is an outage. */
  async post(path: string, body: Call['body']): Promise<Reply> {
    const reply = await this.call('POST', path, body).catch((error: unknown) => {
      throw isNotFound(error) && this.worked.has(path) ? asOutage(error, 'the path has worked before') : error;
    });
    this.worked.add(path);
    return reply;
  }

  /** Takes every answer as it is. */
  async callPlainly(
    method: Call['method'],
    path: string,
    body?: Call['body'],
    headers: Call['headers'] = {},
  ): Promise<Reply> {
    const url = new URL(`${this.base}/${path.replace(/^\/+/, '')}`);
    let reply = await this.withToken(method, url, body, headers);
    if (reply.status === 401) reply = await this.withToken(method, url, body, headers);
    if (reply.status >= 200 && reply.status < 300) return reply;
    throw statusFault(reply, path, this.name);
  }

  async postForm(path: string, form: FormData): Promise<Reply> {
    const encoded = new Response(form);
    const headers = { 'content-type': encoded.headers.get('content-type') ?? '' };
    return this.call('POST', path, Buffer.from(await encoded.arrayBuffer()), headers);
  }

  private async withToken(method: Call['method'], url: URL, body: Call['body'], more: Call['headers']): Promise<Reply> {
    const token = await this.login.token();
    const headers = {
      authorization: `Bearer ${token}`,
      ...(body !== undefined && { 'content-type': 'application/json' }),
      ...more,
    };
    const reply = await this.http.call({ method, url, headers, body, service: this.name.toLowerCase() });
    // Rights are written into the token, so after a 403 only a new one can show that WMDA has granted them.
    if (reply.status === 401 || reply.status === 403) this.login.discard(token);
    return reply;
  }
}
