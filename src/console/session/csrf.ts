import { timingSafeEqual } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import { Failure } from '../../common/failure';

export function same(one: string, other: string): boolean {
  const [a, b] = [Buffer.from(one), Buffer.from(other)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/** The browser's own verdict comes first, as it stays right behind a proxy that changes the Host header. */
function isSameOrigin({ headers }: FastifyRequest): boolean {
  const { origin, host, 'sec-fetch-site': site, 'x-forwarded-host': forwarded } = headers;
  if (site) return site === 'same-origin';
  // Every browser names the origin of a form. Without one this is a script, and the form's token decides.
  if (origin === undefined) return true;
  return URL.canParse(origin) && [host, forwarded].includes(new URL(origin).host);
}

export function requireOwnForm(request: FastifyRequest, given: string, formToken: string | undefined): void {
  if (isSameOrigin(request) && formToken && same(given, formToken)) return;
  throw new Failure('FORBIDDEN', 'The form is out of date or came from another site. Reload its page and try again.');
}

/** The fields of a form that came from one of our own pages. */
export function ownForm(request: FastifyRequest, formToken: string | undefined): URLSearchParams {
  const form = new URLSearchParams(typeof request.body === 'string' ? request.body : '');
  requireOwnForm(request, form.get('csrf') ?? '', formToken);
  return form;
}
