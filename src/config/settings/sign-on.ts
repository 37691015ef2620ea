import type { z } from 'zod';
import type { Mistake } from '../config-error';
import { text } from '../scalars';
import { baseUrl } from './wmda';

export const signOnSettings = {
  OIDC_ISSUER_URL: baseUrl
    .optional()
    .describe('The OpenID Connect provider for [single sign-on](../security.md#single-sign-on) to the console.'),
  OIDC_CLIENT_ID: text.optional().describe("The gateway's client id at that provider."),
  OIDC_CLIENT_SECRET: text.optional().meta({ secret: true, description: 'Its client secret.' }),
  OIDC_SCOPE: text.default('openid profile email').describe('The scopes that are asked for.'),
  OIDC_ROLES_CLAIM: text
    .default('roles')
    .describe("The claim with a person's roles or groups. Dots lead into an object, as in `realm_access.roles`."),
  OIDC_OPERATOR_ROLE: text.default('operator').describe('The value in that claim which makes a person an operator.'),
  OIDC_VIEWER_ROLE: text.default('viewer').describe('The value which makes a person a viewer.'),
  BRIDGE_PUBLIC_URL: baseUrl
    .optional()
    .describe(
      'The address at which people reach the gateway, for sign-on behind a proxy and for the link in a notice.',
    ),
};

export type SignOnSettings = z.output<z.ZodObject<typeof signOnSettings>>;

const TOGETHER = ['OIDC_ISSUER_URL', 'OIDC_CLIENT_ID', 'OIDC_CLIENT_SECRET'] as const;

export function signOnMistakes(settings: SignOnSettings): Mistake[] {
  const missing = TOGETHER.filter((key) => !settings[key]);
  const remedy = `Single sign-on needs all of ${TOGETHER.join(', ')}.`;
  return missing.length < TOGETHER.length ? missing.map((key) => ({ key, cause: 'It is not set.', remedy })) : [];
}
