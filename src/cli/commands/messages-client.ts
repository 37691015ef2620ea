import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { z } from 'zod';
import { type ErrorCode, relayedCode } from '../../common/codes';
import { errorCode } from '../../common/error-code';
import { Failure } from '../../common/failure';
import { pdfFault } from '../../common/pdf';
import { readSettings } from '../../config/settings/read-settings';
import { serviceSettings } from '../../config/settings/service';
import { printable } from '../messages/terminal';

export interface Target {
  url?: string;
  partner?: string;
  id?: string;
}

export interface AttachOptions extends Target {
  document?: string;
  description?: string;
  confirmed?: boolean;
}

const refusal = z.object({ code: z.string(), cause: z.string() });
const entry = z.object({ id: z.string(), type: z.string().optional() });
const correlations = z.object({
  items: z.array(
    z.object({ id: z.string(), partner: z.string(), requester: z.string(), kind: z.string(), state: z.string() }),
  ),
});

export async function call<Answer>(
  { url }: Target,
  route: string,
  answer: z.ZodType<Answer>,
  init: Omit<RequestInit, 'headers'> & { headers?: Record<string, string> } = {},
): Promise<Answer> {
  const { HOST, PORT, BRIDGE_API_TOKEN } = serviceSettings;
  const settings = readSettings({ HOST, PORT, BRIDGE_API_TOKEN }, process.env);
  if (!settings.BRIDGE_API_TOKEN) throw new Failure('UNAUTHORIZED', 'Set BRIDGE_API_TOKEN to your token.');
  const host = settings.HOST.includes(':') ? `[${settings.HOST}]` : settings.HOST;
  const base = (url ?? `http://${host}:${settings.PORT}`).replace(/\/+$/, '');
  if (!/^https?:\/\//i.test(base)) throw new Failure('BAD_REQUEST', '--url must begin with http:// or https://.');
  const headers = { ...init.headers, authorization: `Bearer ${settings.BRIDGE_API_TOKEN}` };
  const reply = await fetch(`${base}/api/v1/${route}`, { ...init, headers, redirect: 'error' }).catch(() => {
    const doubt = init.method ? ' It may have acted: look at `messages list` before you try again.' : '';
    throw new Failure('GATEWAY_UNREACHABLE', `The gateway does not answer. Check --url, and that it runs.${doubt}`);
  });
  if (reply.status === 401) {
    throw new Failure('UNAUTHORIZED', "UNAUTHORIZED: BRIDGE_API_TOKEN is not one of the gateway's tokens.");
  }
  const json: unknown = await reply.json().catch(() => undefined);
  const read = answer.safeParse(json);
  if (reply.ok && read.success) return read.data;
  const { code, cause } = refusal.safeParse(json).data ?? {
    code: 'GATEWAY_UNREADABLE' satisfies ErrorCode,
    cause: `The answer (HTTP ${reply.status}) is not the gateway's. Check --url.`,
  };
  throw new Failure(relayedCode(code), printable(`${code}: ${cause}`));
}

/** A REF_CODE is unique only for one partner, requester and patient, and a document must not reach another. */
export async function findRequest(refCode: string, target: Target): Promise<string> {
  const { items } = await call(
    target,
    `correlations?${new URLSearchParams({ refCode, limit: '1000' }).toString()}`,
    correlations,
  );
  const fitting = items.filter(
    ({ id, partner }) => id === (target.id ?? id) && partner === (target.partner?.toUpperCase() ?? partner),
  );
  const standing = fitting.filter(({ state }) => state !== 'denied');
  const [request, another] = standing.length > 0 ? standing : fitting.slice(0, 1);
  if (!request) {
    const hint = 'One that is waiting or held is not yet among them: try `emdis-bridge messages list --ref-code`.';
    throw new Failure('NOT_FOUND', `No request fits this REF_CODE. ${hint}`);
  }
  if (!another) return request.id;
  const lines = standing.map(
    ({ id, partner, requester, kind, state }) =>
      `  --id ${id}: partner ${partner}, ${kind}, asked by the ${requester}, ${state}`,
  );
  throw new Failure('REQUEST_AMBIGUOUS', ['Several requests have this REF_CODE. Choose one:', ...lines].join('\n'));
}

export async function attach(refCode: string, paths: string[], options: AttachOptions): Promise<string> {
  const body = new FormData();
  for (const path of paths) {
    const bytes = await readFile(path).catch((error: unknown) => {
      throw new Failure('FILE_UNREADABLE', `${path} cannot be read (${errorCode(error)}).`);
    });
    const fault = pdfFault(bytes);
    if (fault) throw new Failure(fault.code, `${fault.code}: ${path} ${fault.cause}`);
    body.append('file', new Blob([bytes]), basename(path));
  }
  if (options.document) body.set('document', options.document);
  if (options.description) body.set('description', options.description);
  if (options.confirmed) body.set('confirmed', 'true');
  const route = `correlations/${await findRequest(refCode, options)}/attachments`;
  const { id, type } = await call(options, route, entry, { method: 'POST', body });
  return `Stored as entry ${id}. The gateway sends it as a ${type} message.`;
}

export async function close(refCode: string, target: Target): Promise<string> {
  const { id } = await call(target, `correlations/${await findRequest(refCode, target)}/close`, entry, {
    method: 'POST',
  });
  return `The request is closed, by entry ${id}.`;
}
