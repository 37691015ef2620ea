import { z } from 'zod';
import type { Exchange } from '../exchange';
import type { Files } from '../files';
import type { Patients } from '../patients';
import { checked, invalid } from '../refusal';
import type { Message } from '../rules/check';
import { replyKey } from '../rules/endpoints';
import { json, jsonOf, jsonText, type Route } from './call';
import { formOf } from './form';

const messageSequenceNumber = z.int().nullish();
const recovery = z.strictObject({ messageSequenceNumber });
const selection = z.strictObject({
  limit: z.int().min(1).default(100),
  shouldPeek: z.boolean().default(false),
  messageSequenceNumber,
});

export function retrieveRoute(exchange: Exchange): Route {
  return (ion, call) => {
    const [inbox, wanted] = [exchange.inbox(ion), checked(selection, jsonOf(call))];
    const found = inbox.retrieve(call.path, wanted);
    const remainingCount = inbox.unread(call.path) - (wanted.shouldPeek ? found.length : 0);
    const general = JSON.stringify({
      limit: wanted.limit,
      totalCount: found.length,
      remainingCount,
      isSuccessful: true,
      summary: `${found.length} retrieved, ${remainingCount} remaining.`,
    });
    return jsonText(`{"generalInformation":${general},"messages":[${found.map(({ json }) => json).join()}]}`);
  };
}

const bytesOf = async (file: File): Promise<Buffer> => Buffer.from(await file.arrayBuffer());

/** By method and path. */
export function connectRoutes(exchange: Exchange, patients: Patients, files: Files): Map<string, Route> {
  const { profile } = exchange.version;
  const routes = new Map<string, Route>();

  /** Only the patient's own registry sends the full block. A follow-up may name a partner's patient. */
  function requireOwnPatient(ion: number, { patient }: Message): void {
    if (patient?.hla && !patients.owns(ion, patient.wmdaId)) {
      throw invalid(`patient.wmdaId: ${patient.wmdaId} is not a patient of registry ${ion}`);
    }
  }

  for (const { kind, send, retrieve } of exchange.endpoints) {
    routes.set(`POST ${retrieve}`, retrieveRoute(exchange));
    if (!kind) continue;
    routes.set(`POST ${send}`, (ion, call) => {
      const meta = exchange.post(ion, call.path, jsonOf(call), (message) => requireOwnPatient(ion, message));
      return json({ [replyKey(profile, kind)]: meta });
    });
  }
  routes.set('GET availableMessages', (ion) => jsonText(exchange.inbox(ion).overview()));
  routes.set('POST recoverMessages', (ion, call) => {
    const recovered = exchange.inbox(ion).recover(checked(recovery, jsonOf(call)).messageSequenceNumber);
    return recovered ? json({ isSuccessful: true }) : json({ error: 'There is no such message to recover.' }, 400);
  });
  if (profile === 'v1') return routes;

  routes.set('POST uploadAttachment', async (_ion, call) => json(files.upload(await formOf(call, bytesOf))));
  routes.set('POST downloadAttachment', (ion, call) => ({
    status: 200,
    headers: { 'content-type': 'application/pdf' },
    body: files.download(ion, jsonOf(call)),
  }));
  return routes;
}
