import { type Api, type Call, jsonOf, refused, type Reply } from '../http/call';
import type { Login } from '../http/login';
import type { Body } from '../json';
import type { Inbox, Queued } from '../queue/inbox';
import { Refusal } from '../refusal';
import type { Searches } from '../search/searches';

export interface FaultContext {
  call: Call;
  login: Login;
  searches: Searches;
  limit: number;
  status: number;
  retryAfter: number;
  /** Lets WMDA answer. */
  serve(call: Call): Promise<Reply>;
}

interface CallFault {
  /** The calls that it can meet. Only these use up its count. */
  meets(call: Call): boolean;
  play(scene: FaultContext): Reply | Promise<Reply>;
}

interface QueueFault {
  before?(inbox: Inbox): void;
  after?(inbox: Inbox, message: Queued): void;
}

const toLogin = ({ api }: { api: Api }): boolean => api === 'login';
const toApi = (call: Call): boolean => !toLogin(call);

/** One that cannot be read gets its usual refusal. */
function bodyOf(call: Call): Body | undefined {
  try {
    return { ...(jsonOf(call) as Body) };
  } catch {
    return undefined;
  }
}

function selectionOf(call: Call): Body | undefined {
  return call.api === 'connect' && call.path.endsWith('Retrieve') ? bodyOf(call) : undefined;
}

function serveWith({ call, serve }: FaultContext, changes: Body): Promise<Reply> {
  const headers = { ...call.headers, 'content-type': 'application/json' };
  return serve({ ...call, headers, body: Buffer.from(JSON.stringify({ ...bodyOf(call), ...changes })) });
}

/** What a proxy before WMDA would send. */
function page(status: number, headers: Reply['headers'] = {}): Reply {
  const body = `<!DOCTYPE html><html><body><h1>Error ${status}</h1></body></html>`;
  return { status, headers: { 'content-type': 'text/html', ...headers }, body };
}

export const CALL_FAULTS = {
  unauthorized: { meets: toApi, play: () => refused(new Refusal(401, 'The token is not accepted.')) },
  tokenExpiry: {
    meets: toApi,
    play({ call, login, serve }) {
      login.expireAll();
      return serve(call);
    },
  },
  loginOutage: { meets: toLogin, play: () => page(503) },
  forbidden: { meets: toApi, play: () => refused(new Refusal(403, 'The client has no access.')) },
  rateLimit: { meets: toApi, play: ({ retryAfter }) => page(429, { 'retry-after': String(retryAfter) }) },
  serverError: { meets: toApi, play: ({ status }) => page(status) },
  hang: { meets: toApi, play: () => new Promise<Reply>(() => undefined) },
  lostReply: {
    meets: toApi,
    async play({ call, serve }) {
      const reply = await serve(call);
      call.hangUp();
      return reply;
    },
  },
  oneMessage: { meets: (call) => !!selectionOf(call), play: (scene) => serveWith(scene, { limit: 1 }) },
  redelivery: {
    meets(call) {
      const selection = selectionOf(call);
      return !!selection && !selection.shouldPeek;
    },
    play: (scene) => serveWith(scene, { shouldPeek: true }),
  },
  failedSearch: {
    meets: ({ api, method, path }) => `${api} ${method} ${path}` === 'search POST searches',
    async play({ call, searches, serve }) {
      const reply = await serve(call);
      if (reply.status === 201) searches.fail((JSON.parse(String(reply.body)) as { searchId: number }).searchId);
      return reply;
    },
  },
  smallPages: {
    meets: (call) => call.path.startsWith('searches/searchResults/') && !!bodyOf(call),
    play(scene) {
      const asked = bodyOf(scene.call)?.pagination as { limit?: number } | undefined;
      return serveWith(scene, { pagination: { ...asked, limit: Math.min(asked?.limit ?? 100, scene.limit) } });
    },
  },
} satisfies Record<string, CallFault>;

export const QUEUE_FAULTS = {
  gap: { after: (inbox, message) => inbox.consume(message) },
  loss: { after: (inbox, message) => inbox.remove(message) },
  rewind: { before: (inbox) => inbox.rewind() },
} satisfies Record<string, QueueFault> as Record<'gap' | 'loss' | 'rewind', QueueFault>;
