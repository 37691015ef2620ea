import type { IncomingHttpHeaders } from 'node:http';
import { readJson, writeJson } from '../json';
import { Refusal } from '../refusal';

export type Api = 'login' | 'connect' | 'search' | 'upload';

export interface Call {
  api: Api;
  method: string;
  /** Below the API's base URL, such as `sampleRequestRequest`. */
  path: string;
  headers: IncomingHttpHeaders;
  body: Buffer;
  /** Drops the connection, so that the caller gets no reply. */
  hangUp(): void;
}

export interface Reply {
  status: number;
  headers?: Record<string, string>;
  body?: string | Buffer;
}

type Verdict = Reply | undefined | void;

/** Where faults go in. Either hook may take its time. */
export interface Hooks {
  /** A reply from here is sent instead, and the call has no effect. */
  before?: (call: Call) => Verdict | Promise<Verdict>;
  /** The call has had its effect. A reply from here replaces the true one. */
  after?: (call: Call, reply: Reply) => Verdict | Promise<Verdict>;
}

/** Serves one path for the registry that the token names. */
export type Route = (ion: number, call: Call) => Reply | Promise<Reply>;

export function jsonText(body: string, status = 200): Reply {
  return { status, headers: { 'content-type': 'application/json; charset=utf-8' }, body };
}

export function json(value: unknown, status = 200): Reply {
  return jsonText(writeJson(value), status);
}

export function hasType({ headers }: Pick<Call, 'headers'>, type: string): boolean {
  return headers['content-type']?.split(';')[0]?.trim().toLowerCase() === type;
}

const utf8 = new TextDecoder('utf-8', { fatal: true });

export function jsonOf(call: Pick<Call, 'headers' | 'body'>): unknown {
  if (call.body.length === 0) return {};
  if (!hasType(call, 'application/json')) throw new Refusal(415, 'The Content-Type must be application/json.');
  let text: string;
  try {
    text = utf8.decode(call.body);
  } catch {
    throw new Refusal(400, 'The body is not UTF-8.');
  }
  return readJson(text);
}

/** WMDA's error body is not published, so a client must not depend on this one. */
export function refused(error: unknown): Reply {
  if (!(error instanceof Refusal)) throw error;
  return json({ status: error.status, title: error.title, errors: error.errors }, error.status);
}
