import type * as OpenId from 'openid-client' with { 'resolution-mode': 'import' };
import { fetch, type RequestInit } from 'undici';
import { errorCode } from '../../common/error-code';
import { Failure } from '../../common/failure';
import { isObject } from '../../common/json';
import type { SignOnSettings } from '../../config/settings/sign-on';
import type { Caller } from '../../journal/audit';
import type { Connections } from '../../runtime/connections';

/** The OpenID Connect provider. Its library is loaded on first use, since many gateways have none. */

const TIMEOUT_SECONDS = 10;

/** A provider's own description can quote the person, so only its code is passed on. */
function failure(what: string, error: unknown): Failure {
  const { error: said, cause } = Object(error) as { error?: unknown; cause?: unknown };
  const code = typeof said === 'string' && /^[a-z_]{1,40}$/.test(said) ? said : (errorCode(error) ?? errorCode(cause));
  return new Failure('SIGN_ON_FAILED', `${what} (${code ?? 'no answer'}).`);
}

export async function discoverProvider(
  settings: SignOnSettings,
  connections: Connections,
): Promise<OpenId.Configuration> {
  const client = await import('openid-client');
  const { OIDC_ISSUER_URL: issuer = '', OIDC_CLIENT_ID: id = '', OIDC_CLIENT_SECRET: secret } = settings;
  const authenticate: OpenId.ClientAuth = (server, ...rest) => {
    const takesBasic = server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
    (takesBasic ? client.ClientSecretBasic : client.ClientSecretPost)(secret)(server, ...rest);
  };
  const viaProxy: OpenId.CustomFetch = (url, options) =>
    fetch(url, {
      ...(options as RequestInit),
      dispatcher: connections.to(new URL(url)),
    }) as unknown as Promise<Response>;
  // The settings allow plain HTTP on loopback only.
  const execute = [
    client.enableNonRepudiationChecks,
    ...(issuer.startsWith('http:') ? [client.allowInsecureRequests] : []),
  ];
  const options = { execute, timeout: TIMEOUT_SECONDS, [client.customFetch]: viaProxy };
  return client.discovery(new URL(issuer), id, undefined, authenticate, options).catch((error: unknown) => {
    throw failure('The provider at OIDC_ISSUER_URL cannot be used', error);
  });
}

/** What ties the provider's answer to the browser that was sent there. */
export type Challenge = Record<'state' | 'nonce' | 'verifier', string>;

export async function authorizationUrl(
  provider: OpenId.Configuration,
  callback: string,
  scope: string,
  { state, nonce, verifier }: Challenge,
): Promise<URL> {
  const client = await import('openid-client');
  const challenge = {
    code_challenge: await client.calculatePKCECodeChallenge(verifier),
    code_challenge_method: 'S256',
  };
  return client.buildAuthorizationUrl(provider, { redirect_uri: callback, scope, state, nonce, ...challenge });
}

/** A claim's own name may have dots in it, as a URL has. */
function claimAt(claims: Record<string, unknown>, path: string): unknown {
  return (
    claims[path] ??
    path.split('.').reduce<unknown>((within, name) => (isObject(within) ? within[name] : undefined), claims)
  );
}

/** Who has signed in. The role is missing for a person who has neither of the two. */
export async function personOf(
  provider: OpenId.Configuration,
  answer: URL,
  { state, nonce, verifier }: Challenge,
  settings: SignOnSettings,
): Promise<Pick<Caller, 'name'> & Partial<Caller>> {
  const client = await import('openid-client');
  try {
    const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier, idTokenExpected: true };
    const tokens = await client.authorizationCodeGrant(provider, answer, checks);
    const own = tokens.claims() as OpenId.IDToken;
    // Some providers keep the ID token small, and give the other claims on request.
    const asks = claimAt(own, settings.OIDC_ROLES_CLAIM) === undefined && provider.serverMetadata().userinfo_endpoint;
    const claims = { ...(asks && (await client.fetchUserInfo(provider, tokens.access_token, own.sub))), ...own };
    const roles: unknown[] = [claimAt(claims, settings.OIDC_ROLES_CLAIM)].flat();
    const name = [claims.preferred_username, claims.email].find((one) => typeof one === 'string' && one) as
      string | undefined;
    return {
      name: `sso:${(name ?? own.sub).replace(/\p{Cc}/gu, '').slice(0, 100)}`,
      role: (['operator', 'viewer'] as const).find((role) =>
        roles.includes(settings[role === 'operator' ? 'OIDC_OPERATOR_ROLE' : 'OIDC_VIEWER_ROLE']),
      ),
    };
  } catch (error) {
    throw failure('The provider did not sign you in', error);
  }
}
