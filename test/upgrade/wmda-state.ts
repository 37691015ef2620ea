import { IONS } from '../promises/rig/ids';
import type { Wmda } from '../support/wmda';

/** What an old database relies on at WMDA. A sandbox keeps nothing, so a new one is told again. */
export interface WmdaState {
  patients: { status: string; wmdaId: number; body: any }[];
  searches: object[];
  lastSequenceNumber: number;
}

export function stateOf({ patients, searches, posted }: Wmda): WmdaState {
  return {
    patients: patients.map(({ status, wmdaId, body }) => ({ status, wmdaId, body })),
    searches: searches.map(({ searchId: _id, endsAt: _end, fails: _fails, deleted: _deleted, ...asked }) => asked),
    lastSequenceNumber: posted.findLast(({ receiver }) => receiver === IONS.XA)!.meta.messageSequenceNumber,
  };
}

async function call(method: string, url: string, body: string | URLSearchParams, headers = {}): Promise<any> {
  const response = await fetch(url, { method, body, headers: { 'user-agent': 'upgrade-test', ...headers } });
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${await response.text()}`);
  return response.json();
}

/** The sandbox counts its ids up, so the same calls in the same order give the same ids. */
export async function bringBack(wmda: Wmda, { patients, searches, lastSequenceNumber }: WmdaState): Promise<void> {
  const env = wmda.env(IONS.XA);
  const login = new URLSearchParams({
    grant_type: 'client_credentials',
    client_id: env.WMDA_CLIENT_ID!,
    client_secret: env.WMDA_CLIENT_SECRET!,
    resource: env.WMDA_SEARCH_RESOURCE!,
  });
  const { access_token } = await call('POST', env.WMDA_TOKEN_URL!, login);
  const headers = { authorization: `Bearer ${access_token}`, 'content-type': 'application/json' };
  const send = (method: string, path: string, body: object) =>
    call(method, `${env.WMDA_SEARCH_URL}/${path}`, JSON.stringify(body), headers);

  for (const { body } of patients) await send('POST', 'patients', { ...body, wmdaId: undefined });
  // The sandbox of that time knew no loci.
  for (const search of searches) await send('POST', 'searches', { ...search, lociToBeConsidered: ['A', 'B', 'DRB1'] });
  for (const { wmdaId, status } of patients) {
    if (status !== 'NEW') await send('PUT', 'patients/status', { wmdaId, newStatus: status });
  }
  // A ping has no effect, and makes the queue count on from where it was.
  const place = { messageSequenceNumber: lastSequenceNumber + 1 };
  wmda.inject(IONS.XA, 'pingRetrieve', { receivingRegistry: IONS.XA }, place);
}
