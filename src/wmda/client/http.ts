import type { Dispatcher } from 'undici';
import type { ErrorCode } from '../../common/codes';
import { errorCode } from '../../common/error-code';
import { WMDA_CALLS } from '../../common/observations';
import { LOOPBACK, type WmdaSettings } from '../../config/settings/wmda';
import { Connections } from '../../runtime/connections';
import { WmdaFault } from './fault';

export interface Call {
  method: 'GET' | 'POST' | 'PUT';
  url: URL;
  headers: Record<string, string>;
  body?: Buffer | string;
  /** Its name in the metrics. */
  service: string;
}

export interface Reply {
  status: number;
  retryAfter?: string;
  body: Buffer;
}

const USER_AGENT = 'emdis-bridge';

/** One call and its reply. It watches for the moment of sending, because only a failure after that leaves doubt. */
class Exchange implements Dispatcher.DispatchHandler {
  private sending?: Dispatcher.DispatchController;
  private failure?: WmdaFault;
  private head?: Omit<Reply, 'body'>;
  private readonly chunks: Buffer[] = [];
  private size = 0;
  private readonly timer: NodeJS.Timeout;

  constructor(
    private readonly url: URL,
    private readonly settings: WmdaSettings,
    private readonly resolve: (reply: Reply) => void,
    private readonly reject: (fault: WmdaFault) => void,
  ) {
    this.timer = setTimeout(() => this.timeOut(), settings.WMDA_TIMEOUT_MS);
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    // A call that was reported as never sent must not leave when its connection opens after all.
    if (this.failure) controller.abort(this.failure);
    else this.sending = controller;
  }

  onResponseStart(_: unknown, status: number, headers: Record<string, string | string[] | undefined>): void {
    if (status >= 200) this.head = { status, retryAfter: [headers['retry-after']].flat()[0] };
  }

  onResponseData(_: unknown, chunk: Buffer): void {
    this.size += chunk.length;
    if (this.size <= this.settings.WMDA_MAX_REPLY_BYTES) this.chunks.push(chunk);
    else this.fail(new WmdaFault('WMDA_REPLY_TOO_LARGE', `${this.place} sent more than WMDA_MAX_REPLY_BYTES.`));
  }

  onResponseEnd(): void {
    clearTimeout(this.timer);
    this.resolve({ status: 0, ...this.head, body: Buffer.concat(this.chunks) });
  }

  onResponseError(_: unknown, error: Error): void {
    const reason = errorCode(error) ?? error.name;
    if (!this.sending) this.unreachable(reason);
    else this.fail(new WmdaFault('WMDA_CONNECTION_LOST', `The call to ${this.place} broke off (${reason}).`));
  }

  private get place(): string {
    return this.url.host + this.url.pathname;
  }

  private timeOut(): void {
    if (!this.sending) this.unreachable('no connection within WMDA_TIMEOUT_MS');
    else this.fail(new WmdaFault('WMDA_TIMEOUT', `${this.place} did not answer within WMDA_TIMEOUT_MS.`));
  }

  private unreachable(reason: string): void {
    const { HTTP_PROXY, HTTPS_PROXY = HTTP_PROXY } = this.settings;
    const hint = HTTPS_PROXY && !LOOPBACK.test(this.url.hostname) ? ' A proxy is set: check it, and its login.' : '';
    this.fail(new WmdaFault('WMDA_UNREACHABLE', `${this.url.host} cannot be reached (${reason}).${hint}`));
  }

  private fail(fault: WmdaFault): void {
    if (this.failure) return;
    this.failure = fault;
    clearTimeout(this.timer);
    // An error status says all that matters, even if its body never ends.
    if (this.head && this.head.status >= 300) this.resolve({ ...this.head, body: Buffer.alloc(0) });
    else this.reject(fault);
    this.sending?.abort(fault);
  }
}

/** Kept-alive connections to WMDA. It follows no redirect and repeats no call. */
export class Http {
  private readonly connections: Connections;

  constructor(private readonly settings: WmdaSettings) {
    // One deadline covers the whole call, so a reply that trickles in cannot outlast it.
    const options = { headersTimeout: 0, bodyTimeout: 0, connectTimeout: settings.WMDA_TIMEOUT_MS };
    this.connections = new Connections(settings, options);
  }

  async call(call: Call): Promise<Reply> {
    const started = performance.now();
    let result: number | ErrorCode = 'INTERNAL';
    try {
      const reply = await this.dispatch(call);
      result = reply.status;
      return reply;
    } catch (error) {
      if (error instanceof WmdaFault) result = error.code;
      throw error;
    } finally {
      WMDA_CALLS.publish({ service: call.service, result, seconds: (performance.now() - started) / 1000 });
    }
  }

  private dispatch({ method, url, headers, body }: Call): Promise<Reply> {
    return new Promise((resolve, reject) => {
      this.connections.to(url).dispatch(
        {
          origin: url.origin,
          path: url.pathname + url.search,
          method,
          headers: { 'user-agent': USER_AGENT, accept: 'application/json', ...headers },
          body,
          idempotent: false,
        },
        new Exchange(url, this.settings, resolve, reject),
      );
    });
  }

  close(): Promise<void> {
    return this.connections.close();
  }
}
