import { Agent, type Dispatcher, EnvHttpProxyAgent } from 'undici';
import { LOOPBACK, type PROXY_VARIABLES, type WmdaSettings } from '../config/settings/wmda';

export type ProxySettings = Pick<WmdaSettings, (typeof PROXY_VARIABLES)[number]>;

/** Kept-alive HTTP connections. They lead through the proxy if one is set, except to loopback. */
export class Connections {
  private readonly direct: Agent;
  private readonly outside?: EnvHttpProxyAgent;

  constructor(settings: ProxySettings, options: Agent.Options = {}) {
    const { HTTP_PROXY: httpProxy = '', HTTPS_PROXY: httpsProxy = '', NO_PROXY: noProxy = '' } = settings;
    this.direct = new Agent(options);
    if (httpProxy || httpsProxy) this.outside = new EnvHttpProxyAgent({ ...options, httpProxy, httpsProxy, noProxy });
  }

  to({ hostname }: URL): Dispatcher {
    return (!LOOPBACK.test(hostname) && this.outside) || this.direct;
  }

  async close(): Promise<void> {
    await Promise.all([this.direct.destroy(), this.outside?.destroy()]);
  }
}
