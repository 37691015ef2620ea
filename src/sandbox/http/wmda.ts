import type { Exchange } from '../exchange';
import type { Files } from '../files';
import type { Patients } from '../patients';
import { Refusal } from '../refusal';
import type { Searches } from '../search/searches';
import type { Uploads } from '../uploads';
import { type Call, json, refused, type Reply, type Route } from './call';
import { connectRoutes, retrieveRoute } from './connect-routes';
import { formOf } from './form';
import { type Login, RESOURCES } from './login';
import { pattern, searchRoutes } from './search-routes';

interface Services {
  login: Login;
  exchange: Exchange;
  patients: Patients;
  files: Files;
  searches: Searches;
  uploads: Uploads;
}

function uploadRoutes(uploads: Uploads): Map<string, Route> {
  const upload: Route = async (ion, call) => {
    await uploads.take(ion, await formOf(call, (file) => file));
    return json({ message: 'The file is stored.' });
  };
  return new Map([['POST files/upload', upload]]);
}

/** What WMDA would reply to a call. */
export function wmda({
  login,
  exchange,
  patients,
  files,
  searches,
  uploads,
}: Services): (call: Call) => Promise<Reply> {
  const routes = {
    connect: connectRoutes(exchange, patients, files),
    search: searchRoutes(patients, searches),
    upload: uploadRoutes(uploads),
  };

  function injectedRoute(ion: number, { api, method, path }: Call): Route | undefined {
    return api === 'connect' && method === 'POST' && exchange.inbox(ion).serves(path)
      ? retrieveRoute(exchange)
      : undefined;
  }

  async function handle(call: Call): Promise<Reply> {
    const name = `${call.method} ${call.path}`;
    if (!call.headers['user-agent']?.trim()) throw new Refusal(403, 'A User-Agent header is required.');
    if (call.api === 'login') {
      if (name === 'POST token') return login.issue(call);
    } else {
      const ion = login.identify(call, RESOURCES[call.api]);
      const route = routes[call.api].get(pattern(name)) ?? injectedRoute(ion, call);
      if (route) return route(ion, call);
    }
    throw new Refusal(404, `Profile ${exchange.version.profile} has no endpoint ${name}.`);
  }

  return (call) => handle(call).catch(refused);
}
