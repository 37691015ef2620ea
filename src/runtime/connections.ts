import { Agent, type Dispatcher, EnvHttpProxyAgent, Pool } from 'undici';
import { LOOPBACK, type PROXY_VARIABLES, type WmdaSettings } from '../config/settings/wmda';

export type ProxySettings = Pick<WmdaSettings, (typeof PROXY_VARIABLES)[number]>;

/** Callers show only an error's `code`, since its message may hold a secret. So this one's code says it all. */
class ProxyRefusal extends Error {
  readonly code: string;

  constructor(status: number) {
    super(`the proxy refused ${status === 407 ? 'the login' : 'the connection'} with HTTP ${status}`);
    this.code = this.message;
  }
}

/** The connections to the proxy itself. undici would report a refused tunnel as an aborted request. */
function proxyClient(origin: URL, options: Pool.Options): Dispatcher {
  const pool = new Pool(origin, options);
  const openTunnel = pool.connect.bind(pool);
  const connect = async (request: Dispatcher.ConnectOptions): Promise<Dispatcher.ConnectData> => {
    const tunnel = await openTunnel(request);
    if (tunnel.statusCode === 200) return tunnel;
    tunnel.socket.on('error', () => undefined).destroy();
    throw new ProxyRefusal(tunnel.statusCode);
  };
  return Object.assign(pool, { connect });
}

/** Kept-alive HTTP connections. They lead through the proxy if one is set, except to loopback. */
export class Connections {
  private readonly direct: Agent;
  private readonly outside?: EnvHttpProxyAgent;

  constructor(settings: ProxySettings, options: Agent.Options = {}) {
    const { HTTP_PROXY: httpProxy = '', HTTPS_PROXY: httpsProxy = '', NO_PROXY: noProxy = '' } = settings;
    this.direct = new Agent(options);
    if (httpProxy || httpsProxy)
      this.outside = new EnvHttpProxyAgent({ ...options, httpProxy, httpsProxy, noProxy, clientFactory: proxyClient });
  }

  to({ hostname }: URL): Dispatcher {
    return (!LOOPBACK.test(hostname) && this.outside) || this.direct;
  }

  async close(): Promise<void> {
    await Promise.all([this.direct.destroy(), this.outside?.destroy()]);
  }
}
