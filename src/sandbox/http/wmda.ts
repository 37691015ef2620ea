import type { Exchange } from '../exchange';
import type { Files } from '../files';
import type { Patients } from '../patients';
import { Refusal } from '../refusal';
import { type Call, json, jsonOf, refused, type Reply, type Route } from './call';
import { connectRoutes, retrieveRoute } from './connect-routes';
import { type Login, RESOURCES } from './login';

function searchRoutes(patients: Patients): Map<string, Route> {
  return new Map<string, Route>([
    ['POST patients', (ion, call) => json(patients.create(ion, jsonOf(call)), 201)],
    [
      'PUT patients',
      (ion, call) => {
        patients.update(ion, jsonOf(call));
        return { status: 204 };
      },
    ],
    ['PUT patients/status', (ion, call) => json(patients.setStatus(ion, jsonOf(call)))],
    ['POST patients/list', (ion, call) => json(patients.list(ion, jsonOf(call)))],
  ]);
}

/** What WMDA would reply to a call. */
export function wmda(
  login: Login,
  exchange: Exchange,
  patients: Patients,
  files: Files,
): (call: Call) => Promise<Reply> {
  const routes = { connect: connectRoutes(exchange, patients, files), search: searchRoutes(patients) };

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
      const route = routes[call.api].get(name) ?? injectedRoute(ion, call);
      if (route) return route(ion, call);
    }
    throw new Refusal(404, `Profile ${exchange.version.profile} has no endpoint ${name}.`);
  }

  return (call) => handle(call).catch(refused);
}
