import type { FastifyReply, FastifyRequest } from 'fastify';
import { HOME } from '../markup/links';

export const SESSION_COOKIE = 'bridge_session';
/** Ties the sign-in form to the browser that asked for it. */
export const SIGN_IN_COOKIE = 'bridge_sign_in';
/** Does the same for the answer of the OpenID Connect provider. */
export const SIGN_ON_COOKIE = 'bridge_sign_on';

/** Our values need no decoding, so one with any other character is not ours. */
export function readCookie({ headers }: FastifyRequest, name: string): string | undefined {
  return new RegExp(`(?:^|; *)${name}=([\\w.-]{16,2000})(?:;|$)`).exec(headers.cookie ?? '')?.[1];
}

/** These headers need no trust: a false one only makes the sender's own cookie stricter. */
export function isHttps({ headers }: FastifyRequest): boolean {
  return [headers.origin, headers['x-forwarded-proto']].some((value) => String(value).startsWith('https'));
}

export function setCookie(
  reply: FastifyReply,
  name: string,
  value: string,
  seconds: number,
  sameSite: 'Strict' | 'Lax' = 'Strict',
): void {
  const secure = isHttps(reply.request) ? '; Secure' : '';
  reply.header(
    'set-cookie',
    `${name}=${value}; Path=${HOME}; Max-Age=${seconds}; HttpOnly; SameSite=${sameSite}${secure}`,
  );
}
