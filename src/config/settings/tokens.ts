import { z } from 'zod';
import type { Mistake } from '../config-error';

export const ROLES = ['hub', 'viewer', 'operator'] as const;
export type Role = (typeof ROLES)[number];

export interface NamedToken {
  name: string;
  role: Role;
  token: string;
}

interface TokenSettings {
  BRIDGE_API_TOKEN?: string;
  BRIDGE_API_TOKENS?: NamedToken[];
}

/** The name that BRIDGE_API_TOKEN has in the audit trail. */
const PLAIN_TOKEN_NAME = 'api-token';

const isRole = (word: string): word is Role => ROLES.some((role) => role === word);

type Draft = Record<keyof NamedToken, string>;

/** No text quotes the entry: with its parts out of order, any of them may be the secret. */
const RULES: [broken: (entry: Draft, earlier: Draft[]) => boolean, remedy: string][] = [
  [({ token }) => !token, 'write it as name:role:token'],
  [({ role }) => !isRole(role), `its role, the second part, must be one of ${ROLES.join(', ')}`],
  [({ name }) => !/^[\p{L}\d][\p{L}\d._@-]{0,63}$/u.test(name), 'use up to 64 letters, digits and ._@- for its name'],
  [({ name }) => name.toLowerCase() === PLAIN_TOKEN_NAME, `the name ${PLAIN_TOKEN_NAME} is kept for BRIDGE_API_TOKEN`],
  [({ token }) => !/^[!-~]+$/.test(token), 'write its token in ASCII without spaces, and one entry a line'],
  [({ token }) => token.length < 16, 'its token needs 16 characters or more; `openssl rand -hex 24` makes one'],
  [({ token }, earlier) => earlier.some((other) => other.token === token), 'an earlier entry has the same token'],
  [
    ({ name, role }, earlier) => earlier.some((other) => other.name === name && other.role !== role),
    'an earlier entry gives this name another role',
  ],
];

function drafts(list: string): Draft[] {
  const entries = list.split(/[\r\n]+/).flatMap((line) => line.replace(/(^|\s)#.*/, '').split(','));
  return entries
    .filter((entry) => entry.trim())
    .map((entry) => {
      const [name = '', role = '', ...rest] = entry.split(':');
      return { name: name.trim(), role: role.trim().toLowerCase(), token: rest.join(':').trim() };
    });
}

export const tokenList = z.string().transform((list, context): NamedToken[] => {
  const entries = drafts(list);
  const problems = entries.flatMap((entry, at) => {
    const rule = RULES.find(([broken]) => broken(entry, entries.slice(0, at)));
    return rule ? `Entry ${at + 1}: ${rule[1]}.` : [];
  });
  if (problems.length > 0) context.addIssue({ code: 'custom', message: problems.join(' ') });
  return entries.flatMap(({ name, role, token }) => (isRole(role) ? { name, role, token } : []));
});

export function allTokens({ BRIDGE_API_TOKEN: token, BRIDGE_API_TOKENS: named = [] }: TokenSettings): NamedToken[] {
  return token ? [{ name: PLAIN_TOKEN_NAME, role: 'operator', token }, ...named] : named;
}

export function tokenMistakes({ BRIDGE_API_TOKEN, BRIDGE_API_TOKENS = [] }: TokenSettings): Mistake[] {
  const at = BRIDGE_API_TOKENS.findIndex(({ token }) => token === BRIDGE_API_TOKEN);
  if (at < 0) return [];
  const cause = `Entry ${at + 1} has the same token as BRIDGE_API_TOKEN.`;
  return [{ key: 'BRIDGE_API_TOKENS', cause, remedy: 'Give each a token of its own, or unset BRIDGE_API_TOKEN.' }];
}
