import { readFile } from 'node:fs/promises';
import type { z } from 'zod';
import { errorCode } from '../../common/error-code';
import { Failure } from '../../common/failure';
import * as replies from '../../api/messages/replies';
import { call, findRequest, type Target } from '../commands/messages-client';
import { printable, printableJson } from './terminal';
import { correlationTable, messageTable, messageView } from './views';

export interface Options extends Target {
  json?: boolean;
  code?: string;
  reason?: string;
  owner?: string;
  cord?: boolean;
  replace?: boolean;
  inDoubt?: boolean;
}

/** With a body, it is a POST. */
async function ask<Reply>(
  options: Options,
  [route, body]: [route: string, body?: object],
  reply: z.ZodType<Reply>,
  inWords: (reply: Reply) => string,
): Promise<Reply> {
  const post = { method: 'POST', body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
  const answer = await call(options, route, reply, body ? post : {});
  console.log(options.json ? printableJson(answer) : inWords(answer));
  return answer;
}

function search<Item>(
  route: string,
  page: z.ZodType<{ items: Item[]; next: string | null }>,
  view: (items: Item[]) => string,
): (options: Options) => Promise<void> {
  return async ({ url, json, ...filters }) => {
    const query = new URLSearchParams(
      Object.entries(filters).map(([name, value]): [string, string] => [name, String(value)]),
    );
    const { next } = await ask({ url, json }, [`${route}?${query.toString()}`], page, ({ items }) =>
      items.length > 0 ? view(items) : 'Nothing fits.',
    );
    if (next && !json) console.error(`There is more: add --before ${next}`);
  };
}

export const list = search('messages', replies.messagePage, messageTable);
export const requests = search('correlations', replies.correlationPage, correlationTable);

export async function show(id: string, options: Options): Promise<void> {
  await ask(options, [`messages/${id}`], replies.shown, messageView);
}

export async function conversation(refCode: string, options: Options): Promise<void> {
  const route = `correlations/${await findRequest(refCode, options)}`;
  await ask(options, [route], replies.conversation, ({ correlation, items }) =>
    [correlationTable([correlation]), messageTable(items)].join('\n\n'),
  );
}

export async function retry(id: string, options: Options): Promise<void> {
  const words = `Entry ${id} is tried again. See how it went with: emdis-bridge messages show ${id}`;
  await ask(options, [`messages/${id}/retry`, {}], replies.acted, () => words);
}

const tried = (ids: string[]): string => `Held entries tried again: ${ids.join(', ') || 'none'}.`;

export async function retryHeld(options: Options): Promise<void> {
  const { code, partner } = options;
  const { skipped } = await ask(options, ['messages/retry', { code, partner }], replies.retried, (reply) =>
    [tried(reply.retried), ...reply.skipped.map(({ id, cause }) => printable(`Entry ${id} stays held: ${cause}`))].join(
      '\n',
    ),
  );
  if (skipped.length > 0) process.exitCode = 1;
}

export async function discard(id: string, options: Options): Promise<void> {
  await ask(options, [`messages/${id}/discard`, { reason: options.reason }], replies.discarded, ({ told, inDoubt }) =>
    [
      `Entry ${id} is discarded.`,
      told.length > 0 ? `The sender is told by ${told.join(', ')}.` : 'No message tells the sender.',
      ...(inDoubt ? ['The partner may have it all the same: ask them.'] : []),
    ].join(' '),
  );
}

export async function clearDoubt(id: string, options: Options): Promise<void> {
  await ask(options, [`messages/${id}/clear-doubt`, {}], replies.acted, () => `Entry ${id} is no longer in doubt.`);
}

export async function linkDonor(donorId: string, connectId: string, options: Options): Promise<void> {
  const { cord, owner, replace } = options;
  const body = { donorId, [cord ? 'cordId' : 'grid']: connectId, owner, replace };
  await ask(options, ['donors/link', body], replies.donorLinked, (reply) => {
    return `Linked, as a donor of ${reply.owner}${reply.replaced ? ', in place of the old link' : ''}. ${tried(reply.retried)}`;
  });
}

export async function linkRequest(refCode: string, referenceMessageId: string, options: Options): Promise<void> {
  const route = `correlations/${await findRequest(refCode, options)}/link`;
  const body = { referenceMessageId, replace: options.replace };
  await ask(options, [route, body], replies.linked, (reply) => `Linked. ${tried(reply.retried)}`);
}

export async function startSearches(options: Options): Promise<void> {
  await ask(
    options,
    ['searches/start', {}],
    replies.started,
    ({ started }) => `Patients who now get a search: ${started}.`,
  );
}

export async function send(path: string, options: Options): Promise<void> {
  const body = await readFile(path).catch((error: unknown) => {
    throw new Failure('FILE_UNREADABLE', `${path} cannot be read (${errorCode(error)}).`);
  });
  const reply = await call(options, 'emdis', replies.stored, { method: 'POST', body });
  console.log(options.json ? printableJson(reply) : `Stored as the hub's own: entry ${reply.ids.join(', ')}.`);
}
